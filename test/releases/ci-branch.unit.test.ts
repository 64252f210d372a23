import { expect, test } from 'vitest';
import { ciBranch } from '../../source/releases/ci-branch';

test.each([
  [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/release/1.x', GITHUB_HEAD_REF: '' }, 'release/1.x'],
  [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/tags/v1.0.0' }, undefined],
  [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/main', GITHUB_HEAD_REF: 'patch-1' }, undefined],
  [{ GITLAB_CI: 'true', CI_COMMIT_REF_NAME: 'v1.0.0' }, undefined],
  [{ TF_BUILD: 'True', BUILD_SOURCEBRANCH: 'refs/heads/main' }, 'main'],
  [{ BITBUCKET_BUILD_NUMBER: '4', BITBUCKET_BRANCH: 'try', BITBUCKET_PR_ID: '2' }, undefined],
  [{ BUILDKITE: 'true', BUILDKITE_BRANCH: 'main', BUILDKITE_PULL_REQUEST: 'false' }, 'main'],
  [{ CIRCLECI: 'true', CIRCLE_BRANCH: 'main' }, 'main'],
  [{ TRAVIS: 'true', TRAVIS_BRANCH: 'main', TRAVIS_PULL_REQUEST: '12' }, undefined],
  [{ CI_PIPELINE_EVENT: 'pull_request', CI_COMMIT_BRANCH: 'main' }, undefined],
  [{ JENKINS_URL: 'https://ci.example.com', GIT_BRANCH: 'origin/main' }, 'main'],
  [{ JENKINS_URL: 'https://ci.example.com', BRANCH_NAME: 'PR-3', CHANGE_ID: '3' }, undefined],
  [{ CI_COMMIT_BRANCH: 'main' }, undefined],
  [{ GITLAB_CI: 'true', CI_COMMIT_BRANCH: '--force' }, undefined],
])('%j names the branch %s', (env, branch) => {
  expect(ciBranch(env)).toBe(branch);
});

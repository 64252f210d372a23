// CI services check out a commit, not a branch, and name the branch in a variable.
import { isValidRefName } from '../git/ref-name';

type Env = NodeJS.ProcessEnv;

const fromRef = (ref = ''): string | undefined => /^refs\/heads\/(.+)/.exec(ref)?.[1];
const isSet = (value?: string): boolean => Boolean(value) && value !== 'false';

/** Each service's marker variable, and its branch. A job for a pull request or a tag has none. */
const SERVICES: Record<string, (env: Env) => string | false | undefined> = {
  // Gitea and Forgejo Actions set these too. For pull_request_target, the ref is the base branch's.
  GITHUB_ACTIONS: (env) => !env.GITHUB_HEAD_REF && fromRef(env.GITHUB_REF),
  GITLAB_CI: (env) => env.CI_COMMIT_BRANCH,
  TF_BUILD: (env) => fromRef(env.BUILD_SOURCEBRANCH),
  BITBUCKET_BUILD_NUMBER: (env) => !env.BITBUCKET_PR_ID && env.BITBUCKET_BRANCH,
  BUILDKITE: (env) => !isSet(env.BUILDKITE_PULL_REQUEST) && !env.BUILDKITE_TAG && env.BUILDKITE_BRANCH,
  CIRCLECI: (env) => !env.CIRCLE_PR_NUMBER && env.CIRCLE_BRANCH,
  TRAVIS: (env) => !isSet(env.TRAVIS_PULL_REQUEST) && !env.TRAVIS_TAG && env.TRAVIS_BRANCH,
  DRONE: (env) => fromRef(env.DRONE_COMMIT_REF),
  // Woodpecker
  CI_PIPELINE_EVENT: (env) => !/^(pull_request|tag|release)/.test(env.CI_PIPELINE_EVENT ?? '') && env.CI_COMMIT_BRANCH,
  SEMAPHORE: (env) => env.SEMAPHORE_GIT_REF_TYPE === 'branch' && env.SEMAPHORE_GIT_BRANCH,
  APPVEYOR: (env) => !env.APPVEYOR_PULL_REQUEST_NUMBER && !env.APPVEYOR_REPO_TAG_NAME && env.APPVEYOR_REPO_BRANCH,
  CODEBUILD_BUILD_ID: (env) => /^branch\/(.+)/.exec(env.CODEBUILD_WEBHOOK_TRIGGER ?? '')?.[1],
  JENKINS_URL: (env) =>
    !env.CHANGE_ID &&
    !env.TAG_NAME &&
    !env.ghprbPullId &&
    (env.BRANCH_NAME ?? env.GIT_LOCAL_BRANCH ?? env.GIT_BRANCH?.replace(/^(refs\/(heads|remotes)\/)?(origin\/)?/, '')),
};

/** The branch that the running CI job builds. */
export function ciBranch(env: Env): string | undefined {
  const branch = Object.entries(SERVICES).find(([marker]) => isSet(env[marker]))?.[1](env);
  return branch && isValidRefName(branch) ? branch : undefined;
}

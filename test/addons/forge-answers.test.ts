// A step counts as done only when the forge has shown its result.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ForgeClient } from '../../source/addons/forge/client';
import { findForge } from '../../source/addons/forge/find-forge';
import { findRelease } from '../../source/addons/forge/release-list';
import { addForge, FORGE_TYPES, TOKEN, type Answer } from '../support/forge';
import { withPullRequests } from '../support/forge-pulls';
import { createRepo, lantern } from '../support/repo';
import { json, temporaryDir } from '../support/sandbox';
import { requireTool } from '../support/tools';

const GATEWAY: Answer = [200, { message: 'Maintenance' }];
const BUILT = { 'dist/a.zip': 'zip', 'dist/.gitignore': '*' };

describe('a 200 that is not what was asked for', () => {
  test.each([
    ['github', /^GET \/releases\/tags/],
    ['github', /^POST \/releases$/],
    ['github', /^POST .*assets$/],
    ['gitea', /^PATCH/],
    ['gitlab', /^PUT/],
  ] as const)('leaves the release unfinished on %s at %s', async (type, request) => {
    const repo = lantern();
    const forge = await addForge(repo, type);
    repo.write(BUILT);
    forge.fail(request, GATEWAY);
    const { code, codes } = await repo.run('--attach', 'dist/*', '--yes', '--json');
    expect([code, codes[0]]).toEqual([4, 'forge-refused']);
    await repo.release('resume');
    expect(forge.releases).toMatchObject([{ files: [{ name: 'a.zip' }] }]);
    expect(forge.releases[0].draft).toBeFalsy();
  });

  test('is no pull request, and no update of one', async () => {
    const { repo, forge, pulls } = await withPullRequests(lantern());
    forge.fail(/^POST \/pulls/, GATEWAY);
    expect((await repo.run('--yes', '--json')).codes).toEqual(['forge-refused']);
    await repo.release();
    repo.commit('fix: a', { 'a.js': '' }).git('push');
    forge.fail(/^PATCH/, [200]);
    expect([(await repo.run('--yes', '--json')).codes, pulls.open.length]).toEqual([['forge-refused'], 1]);
  });
});

test('"exists already" counts only if the forge shows the release', async () => {
  const repo = lantern().commit('fix: read @param tags', { 'a.js': '' });
  const forge = await addForge(repo, 'gitea');
  forge.fail(/^POST/, [409, { message: 'Release has no Tag' }]);
  await repo.release('--forge-release');
  expect(forge.releases).toMatchObject([{ body: expect.stringContaining('read @&#8203;param tags') }]);
});

test('GitLab is given time to see a pushed branch', async () => {
  const { repo, forge, pulls } = await withPullRequests(lantern(), 'gitlab');
  forge.fail(/^POST/, [400, { message: { source_branch: ['does not exist'] } }]);
  expect([(await repo.release()).status, pulls.open.length]).toEqual(['proposed', 1]);
});

describe('a draft', () => {
  test('that has gone public is made a draft again', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'gitea');
    repo.write(BUILT);
    forge.fail(/^POST .*assets$/, () => (forge.releases[0].draft = false));
    expect((await repo.release('--draft', '--attach', 'dist/*')).warnings[1]).toContain('had become public');
    expect(forge.releases).toMatchObject([{ draft: true }]);
  });

  test('is not created until Gitea has reached the pushed tag', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'gitea');
    const [pushed, deleted] = ['push_tag', 'delete_tag'].map((op_type) => ({ op_type, ref_name: 'refs/tags/v1.5.0' }));
    const feeds = [
      [deleted, pushed],
      [pushed, deleted, pushed],
    ];
    forge.on('GET /activities/feeds', () => [200, feeds.shift()]);
    await repo.release('--draft');
    expect(forge.requests.slice(2, 5)).toEqual(['GET /activities/feeds', 'GET /activities/feeds', 'POST /releases']);
  });

  test.each([
    ['is published', /^PATCH/, false],
    ['is a draft too', /^POST \/releases$/, true],
  ])("gives way to another job's that %s, which gets its files", async (_, moment, draft) => {
    const repo = lantern();
    const forge = await addForge(repo, 'github');
    forge.hasImmutableReleases = false;
    repo.write(BUILT);
    forge.fail(moment, () => forge.releases.push({ id: 1, tag_name: 'v1.5.0', draft, files: [] }));
    await repo.release('--attach', 'dist/*', draft ? '--draft' : '--no-draft');
    expect(forge.releases).toMatchObject([{ id: 1, draft, files: [{ name: 'a.zip' }] }]);
  });
});

test('a file for an immutable release is refused before anything is sent', async () => {
  const repo = lantern();
  const forge = await addForge(repo, 'github');
  await repo.release('--forge-release');
  repo.write(BUILT);
  const { code, codes } = await repo.run('publish', '--attach', 'dist/*', '--dry-run', '--json');
  expect([code, codes]).toEqual([3, ['immutable-release']]);
  expect(forge.writes).toEqual(['POST /releases']);
});

test.each(FORGE_TYPES)('the list of releases on %s is read once for all packages', async (type) => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    ...Object.fromEntries(names.map((name) => [`packages/${name}/package.json`, json({ name, version: '1.0.0' })])),
  });
  for (const name of names) repo.git('tag', `${name}@1.0.0`);
  const forge = await addForge(repo, type);
  forge.releases.push(...['a@1.0.0', 'a@0.9.0', 'b@0.9.0'].map((tag_name, id) => ({ id, tag_name, files: [] })));
  await repo.release('publish', '--forge-release');
  // Two pages, and the four that were missing.
  expect(forge.requests).toEqual([...Array(2).fill('GET /releases'), ...Array(4).fill('POST /releases')]);
});

test("the certificate that GitLab Runner names is trusted for the runner's server", async (context) => {
  requireTool('openssl', context);
  const [key, cert] = ['key', 'cert'].map((name) => join(temporaryDir(), name));
  const args = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=lab -addext subjectAltName=IP:127.0.0.1'.split(' ');
  execFileSync('openssl', [...args, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) =>
    response.end(json({ tag_name: 'v1.0.0' })),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const ask = (more: object) => {
    const env = { CI_SERVER_URL: url, GITLAB_TOKEN: TOKEN, ...more };
    return findRelease(ForgeClient.open(findForge(`${url}/a/b`, env), env, { timeoutSeconds: 30 }), 'v1.0.0');
  };
  expect(await ask({ CI_SERVER_TLS_CA_FILE: cert })).toEqual({ tag_name: 'v1.0.0' });
  await expect(ask({})).rejects.toMatchObject({ problems: [{ fix: expect.stringContaining('NODE_EXTRA_CA_CERTS') }] });
});

test("a runner's clone_url is named, and the forge is still found", async () => {
  const repo = lantern();
  const page = 'http://127.0.0.1:1/lamps/lantern';
  repo.git('remote', 'add', 'origin', 'http://gitlab-ci-token:job-token@localhost:1/lamps/lantern.git');
  Object.assign(repo.env, {
    CI_SERVER_URL: 'http://127.0.0.1:1',
    CI_PROJECT_URL: page,
    CI_PROJECT_PATH: 'lamps/lantern',
    CI_JOB_TOKEN: 'job-token',
    GITLAB_TOKEN: TOKEN,
  });
  const { diagnostics, steps } = (await repo.run('--forge-release', '--dry-run', '--json')).json;
  expect([diagnostics.map(({ code }) => code), steps.at(-1).title]).toEqual([
    ['clone-url'],
    `Create the GitLab release v1.5.0 at ${page}`,
  ]);
});

test('a job without a token is warned before the tag, since nobody will follow its link', async () => {
  const repo = lantern();
  await addForge(repo, 'github', { forgeRelease: true });
  delete repo.env.GITHUB_TOKEN;
  expect((await repo.release('--dry-run')).diagnostics).toEqual([]);
  repo.env.CI = 'true';
  expect((await repo.release('--dry-run')).diagnostics).toMatchObject([{ code: 'no-forge-token' }]);
});

test.each<Answer>([[200, {}], [201], [201, { message: 'Maintenance' }], [200, []]])(
  'the answer %j %j is no release',
  async (...answer) => {
    const repo = lantern();
    (await addForge(repo, 'github')).fail(/^POST/, answer);
    expect(await repo.run('--forge-release', '--yes', '--json')).toMatchObject({ code: 4 });
  },
);

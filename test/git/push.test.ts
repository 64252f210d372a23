import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addHttpRemote, type GitExchange } from '../support/git-server';
import { hideGit, useEnv } from '../support/no-git';
import { lantern, type Repo } from '../support/repo';
import { listen } from '../support/server';

const SECRET = 'sesame-0123456789';
const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`;
const demand =
  (authorization: string) =>
  ({ request, response }: GitExchange) =>
    request.headers.authorization !== authorization &&
    response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();

function expectNoSecret(repo: Repo, output: string) {
  const stored = readdirSync(repo.path('.git/release-wizard')).map((name) =>
    readFileSync(repo.path(`.git/release-wizard/${name}`), 'latin1'),
  );
  expect([output, ...stored].join()).not.toContain(SECRET);
}

/** Runs a script in a clone of the remote, just before the push. */
function meanwhile(repo: Repo, remote: Repo, script: string) {
  useEnv(repo, {
    RELEASE_WIZARD_HOOKS: JSON.stringify({
      beforePush: `export PATH='${process.env.PATH}'; git clone -q ${remote.dir} ../other && cd ../other && ${script}`,
    }),
  });
}

describe.each(['isomorphic', 'system'])('%s git over HTTP', (adapter) => {
  async function setUp() {
    const repo = lantern();
    const server = await addHttpRemote(repo);
    if (adapter === 'isomorphic') hideGit(repo);
    else useEnv(repo, { RELEASE_WIZARD_GIT: 'system' });
    return { repo, server, remote: server.remote };
  }

  test('sends unpushed history, merges included, with the release', async () => {
    const { repo, remote } = await setUp();
    repo.git('switch', '--create', 'side', 'v1.4.2');
    repo.commit('fix: seal lid', { 'a/b/lid.js': 'lid' }).git('switch', 'main');
    repo.git('merge', '--no-edit', 'side');
    expect((await repo.release()).steps.at(-1)).toMatchObject({ status: 'done', adapter });
    expect(remote.git('rev-parse', 'main', 'v1.5.0')).toBe(repo.git('rev-parse', 'origin/main', 'v1.5.0'));
    remote.expectSound();
  });

  test('fills an empty remote', async () => {
    const { repo, remote } = await setUp();
    for (const ref of ['refs/heads/main', 'refs/tags/v1.4.2']) remote.git('update-ref', '-d', ref);
    remote.git('prune');
    await repo.release();
    expect([remote.head(), remote.tags()]).toEqual([repo.head(), ['v1.5.0']]);
    remote.expectSound();
  });

  test('refuses beforehand when the remote is ahead or has the tag, with both problems at once', async () => {
    const { repo, remote } = await setUp();
    remote.clone().commit('fix: theirs').tag('v1.5.0').git('push', '--follow-tags');
    useEnv(repo, { CI: 'true' });
    const before = repo.snapshot();
    const { code, codes } = await repo.run('--yes', '--json');
    expect([code, codes, repo.snapshot()]).toEqual([3, ['tag-exists', 'behind-remote'], before]);
  });

  test('changes neither ref when someone pushes between the check and the push', async () => {
    const { repo, remote } = await setUp();
    const before = repo.git('rev-parse', 'main');
    meanwhile(repo, remote, 'git commit -q --allow-empty -m theirs && git push -q');
    const { code, stderr } = await repo.run('--yes');
    expect(stderr).toMatch(/Someone else has pushed[^]*resume[^]*undo/);
    expect([code, remote.subject(), remote.tags(), repo.tags()]).toEqual([
      4,
      'theirs',
      ['v1.4.2'],
      ['v1.4.2', 'v1.5.0'],
    ]);
    expect((await repo.run('undo', '--yes')).code).toBe(0);
    expect([repo.head(), repo.tags(), repo.status()]).toEqual([before, ['v1.4.2'], '']);
  });

  test("leaves someone else's tag of the same name untouched, also in an undo", async () => {
    const { repo, remote } = await setUp();
    meanwhile(repo, remote, 'git tag v1.5.0 && git push -q --tags');
    const { code, stderr } = await repo.run('--yes');
    expect([code, stderr]).toEqual([4, expect.stringContaining('Someone else has made this tag')]);
    expect((await repo.run('undo', '--yes', '--delete-tag')).code).toBe(0);
    expect([remote.subject('v1.5.0'), remote.subject()]).toEqual(['feat: add a dimmer', 'feat: add a dimmer']);
  });

  test("makes no remote tag when the branch is protected, and shows the server's reason", async () => {
    const { repo, remote, server } = await setUp();
    remote.hook('update', 'case $1 in refs/heads/*) echo "main is protected" >&2; exit 1;; esac');
    const { code, json } = await repo.run('--yes', '--json');
    expect([code, json.status, remote.tags(), repo.tags()]).toEqual([
      4,
      'unfinished',
      ['v1.4.2'],
      ['v1.4.2', 'v1.5.0'],
    ]);
    expect(json.problems[0]).toMatchObject({
      message: expect.stringContaining('main is protected'),
      fix: expect.stringContaining('--release-branch'),
    });
    expect(server.requests.filter(({ method, url }) => method === 'POST' && url.endsWith('receive-pack'))).toHaveLength(
      1,
    );

    remote.hook('update', 'true');
    expect((await repo.run('resume', '--yes')).code).toBe(0);
    expect(remote.git('rev-parse', 'main', 'v1.5.0')).toBe(repo.git('rev-parse', 'main', 'v1.5.0'));
  });

  test('sends the branch first where the server cannot be atomic', async () => {
    const { repo, remote } = await setUp();
    remote.git('config', 'receive.advertiseAtomic', 'false');
    remote.hook('update', 'case $1 in refs/heads/*) exit 1;; esac');
    expect([(await repo.run('--yes')).code, remote.tags()]).toEqual([4, ['v1.4.2']]);
    remote.hook('update', 'true');
    expect([(await repo.run('resume', '--yes')).code, remote.tags(), remote.head()]).toEqual([
      0,
      ['v1.4.2', 'v1.5.0'],
      repo.head(),
    ]);
  });

  test('counts as released when the connection drops after the push has landed', async () => {
    const { repo, remote, server } = await setUp();
    server.intercept = async ({ isPush, serve, response }) => isPush && (await serve()) && response.destroy();
    expect((await repo.release()).status).toBe('released');
    expect(remote.head()).toBe(repo.head());
  });

  test('does not take back a push that may have landed until the remote can be asked', async () => {
    const { repo, remote, server } = await setUp();
    let isDown = false;
    server.intercept = async ({ isPush, serve, response }) =>
      (isDown ||= isPush && Boolean(await serve())) && response.destroy();
    expect((await repo.run('--yes', '--json')).codes).toEqual(['push-interrupted', 'unfinished']);
    expect((await repo.run('undo', '--yes', '--json')).codes).toEqual(['push-in-doubt']);
    server.intercept = undefined;
    expect((await repo.run('undo', '--yes', '--json')).codes).toEqual(['already-pushed']);
    expect([(await repo.run('resume', '--yes')).code, remote.head()]).toEqual([0, repo.head()]);
  });

  test('gives up on a server that stalls, in the check and in the push', async () => {
    const { repo, remote, server } = await setUp();
    useEnv(repo, { RELEASE_WIZARD_NETWORK_TIMEOUT: '0.5' });
    server.intercept = () => true;
    const check = await repo.run('--yes', '--json');
    expect([check.code, check.codes, repo.tags()]).toEqual([3, ['remote-unreachable'], ['v1.4.2']]);

    useEnv(repo, { RELEASE_WIZARD_NETWORK_TIMEOUT: '3' });
    server.intercept = ({ isPush }) => isPush;
    const push = await repo.run('--yes');
    expect([push.code, push.stderr]).toEqual([4, expect.stringContaining('did not answer in time')]);
    expect([(await repo.run('undo', '--yes')).code, repo.tags(), remote.tags()]).toEqual([0, ['v1.4.2'], ['v1.4.2']]);
  });

  test.each([
    [
      'the URL',
      (repo: Repo, url: string) => repo.git('remote', 'set-url', 'origin', url.replace('//', `//oauth2:${SECRET}@`)),
    ],
    [
      'a token variable',
      (repo: Repo, url: string) => useEnv(repo, { GITLAB_TOKEN: SECRET, CI_SERVER_URL: new URL(url).origin }),
    ],
    [
      'http.extraheader behind an includeIf',
      (repo: Repo, url: string) => {
        repo.write({
          '../credentials': `[http "${new URL(url).origin}/"]\nextraheader = AUTHORIZATION: ${basic(`oauth2:${SECRET}`)}\n`,
        });
        repo.git('config', `includeIf.gitdir:${repo.dir}/.git.path`, repo.path('../credentials'));
      },
    ],
  ])('takes credentials from %s, and neither shows nor stores them', async (_, provide) => {
    const { repo, remote, server } = await setUp();
    server.intercept = demand(basic(`oauth2:${SECRET}`));
    provide(repo, server.url);
    const { code, output } = await repo.run('--yes', '--json');
    expect([code, remote.tags()], output).toEqual([0, ['v1.4.2', 'v1.5.0']]);
    expectNoSecret(repo, output);
  });

  test('gives no token to a host that it is not meant for', async () => {
    const { repo, server } = await setUp();
    server.intercept = demand('nothing will do');
    useEnv(repo, { GITHUB_TOKEN: SECRET, GITLAB_TOKEN: SECRET, GITEA_TOKEN: SECRET, RELEASE_WIZARD_TOKEN: SECRET });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['remote-unreachable']);
    expect(server.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });
});

describe('system git takes the push over', () => {
  test('when a credential helper is needed', async () => {
    const repo = lantern();
    const server = await addHttpRemote(repo);
    server.intercept = demand(basic('ada:lovelace'));
    repo.git('config', 'credential.helper', '!f() { echo username=ada; echo password=lovelace; }; f');
    expect((await repo.release()).steps.at(-1)).toMatchObject({
      status: 'done',
      adapter: 'system',
      why: 'the server wants credentials',
    });
  });

  test('on a redirect, which no token follows', async () => {
    const repo = lantern();
    const server = await addHttpRemote(repo);
    const old = await listen((request, response) =>
      response.writeHead(301, { location: new URL(request.url, server.url).href }).end(),
    );
    repo.git('remote', 'set-url', 'origin', server.url.replace(new URL(server.url).origin, old));
    useEnv(repo, { RELEASE_WIZARD_TOKEN: SECRET, RELEASE_WIZARD_TOKEN_HOST: old });
    expect((await repo.release()).steps.at(-1)).toMatchObject({
      status: 'done',
      adapter: 'system',
      why: 'the server redirects',
    });
    expect(server.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  });

  test('for a pre-push hook, whose output is shown and whose no is respected', async () => {
    const repo = lantern();
    const { remote } = await addHttpRemote(repo);
    repo.hook('pre-push', 'echo "tests fail"; exit 1');
    const { code, stderr } = await repo.run('--yes');
    expect([code, stderr, remote.tags()]).toEqual([4, expect.stringContaining('tests fail'), ['v1.4.2']]);
    await repo.run('undo', '--yes');
    expect((await repo.release('--no-verify')).steps.at(-1)).toMatchObject({ status: 'done', adapter: 'isomorphic' });
  });

  test('for an insteadOf rule, and follows pushRemote', async () => {
    const repo = lantern();
    const [origin, fork] = [repo.addRemote(), repo.addRemote('fork')];
    repo.git('branch', '--set-upstream-to', 'origin/main');
    repo.git('config', 'branch.main.pushRemote', 'fork');
    repo.git('config', 'remote.fork.url', 'http://127.0.0.1:1/fork');
    repo.git('config', `url.${fork.dir}.insteadOf`, 'http://127.0.0.1:1/fork');
    expect((await repo.release()).steps.at(-1).why).toContain('insteadOf');
    expect([origin.tags(), fork.tags()]).toEqual([['v1.4.2'], ['v1.4.2', 'v1.5.0']]);
  });
});

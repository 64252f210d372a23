// A run that delivers finishes or names what the last release lacks. npm is a stand-in that fails while `$HOME/down` exists.
import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { execute, plan, release } from '../../source';
import { addForge } from '../support/forge';
import { workspace } from '../support/monorepo';
import { lantern, type Repo } from '../support/repo';
import { fakeTools, rememberingNpm } from '../support/tools';

const down = (repo: Repo) => `${repo.env.HOME}/down`;
const diagnosed = ({ diagnostics }) => diagnostics.filter(({ code }) => code !== 'notice');

/** v1.5.0 is pushed, and its upload has failed. */
async function failedUpload(config = {}) {
  const repo = lantern();
  const forge = await addForge(repo, 'github', { publishing: true, forgeRelease: true, ...config });
  const log = fakeTools(repo, { npm: rememberingNpm(`[ -e "$HOME/down" ] && exit 1`) });
  const start = repo.head();
  writeFileSync(down(repo), '');
  const first = await repo.run('--yes', '--json');
  expect([first.code, diagnosed(first.json)]).toEqual([4, []]);
  rmSync(down(repo));
  const uploads = () => log().filter((line) => line.includes('npm publish')).length - 1;
  return { repo, forge, start, uploads, job: () => Object.assign(forge.remote.clone(), { env: repo.env }) };
}

describe('after a failed upload', () => {
  test('a fresh job finishes the release on HEAD, and the next one has nothing to do', async () => {
    const { forge, uploads, job } = await failedUpload();
    expect((await job().run('--dry-run')).stdout).toMatch(/Publish lantern 1\.5\.0[^]*GitHub release v1\.5\.0/);
    expect(await job().release()).toMatchObject({ status: 'released', releases: [{ tag: 'v1.5.0' }] });
    expect(await job().release()).toMatchObject({ status: 'nothing-to-release', warnings: [] });
    expect([uploads(), forge.releases.length]).toEqual([1, 1]);
  });

  test('so does the same job, which starts at the commit before the release', async () => {
    const { forge, uploads, job, start } = await failedUpload();
    const again = job();
    again.git('reset', '--hard', start);
    expect((await again.release()).status).toBe('released');
    expect([uploads(), forge.releases.length, again.head()]).toEqual([1, 1, start]);
  });

  test('so does the library, in one call or in two', async () => {
    const { repo, forge, job } = await failedUpload();
    forge.fail(/^POST/, [403, { message: 'Forbidden' }]);
    const planned = await plan({ cwd: job().dir, env: repo.env });
    expect((await execute(planned, { env: repo.env })).status).toBe('unfinished');
    expect([(await release({ cwd: repo.dir, env: repo.env })).status, forge.releases.length]).toEqual(['released', 1]);
  });

  test('a later commit names the gap with a command that closes it, and so does status', async () => {
    const { uploads, job } = await failedUpload();
    const later = job().commit('ci: add a token');
    later.git('push');
    const fix = 'If that is not intended, run: release-wizard publish v1.5.0 --publish --forge-release';
    const gap = { code: 'undelivered', message: 'v1.5.0 is tagged, but not published and not on the forge.', fix };
    expect([diagnosed(await later.release()), uploads()]).toEqual([[gap], 0]);
    expect((await later.run('--yes', '--strict', '--json')).codes).toEqual(['undelivered']);
    expect((await later.run('status', '--delivery')).stdout).toContain(
      'v1.5.0: tagged, pushed to origin, not published, not on the forge',
    );
    await later.release(...fix.split('release-wizard ')[1].split(' '));
    const { packages, warnings } = (await later.run('status', '--delivery', '--json')).json;
    expect([packages[0].delivery.map(({ state }) => state), warnings]).toEqual([['arrived', 'arrived', 'arrived'], []]);
  });

  test('a new version of the same commit only names the old one', async () => {
    const { forge, job } = await failedUpload();
    expect(diagnosed(await job().release('major'))).toContainEqual(expect.objectContaining({ code: 'undelivered' }));
    expect(forge.releases).toMatchObject([{ tag_name: 'v2.0.0' }]);
  });

  test('plain status asks nobody, and a forge that fails does not hide what the registry says', async () => {
    const { forge, job } = await failedUpload();
    const asked = forge.requests.length;
    expect([(await job().run('status')).stdout, forge.requests.length]).toEqual([
      expect.stringContaining('pass --delivery'),
      asked,
    ]);
    forge.fail(/^GET/, [401, { message: 'Bad credentials' }]);
    const { code, stdout } = await job().run('status', '--delivery');
    expect([code, stdout]).toEqual([0, expect.stringMatching(/not published, perhaps on the forge \(.*Bad cred/)]);
  });
});

describe('a journal that a failed run has left', () => {
  test('gives way to the same command, but not to a dry run or to one that would make a second version', async () => {
    const { repo, uploads } = await failedUpload();
    expect((await repo.run('--dry-run', '--json')).json.status).toBe('planned');
    expect((await repo.run('minor', '--yes', '--json')).codes).toEqual(['unfinished']);
    expect([(await repo.release()).status, uploads()]).toEqual(['released', 1]);
    expect((await repo.release('resume')).status).toBe('nothing-to-do');
  });

  test('with a hook left to run, waits for a person to resume it, and in CI names the hook', async () => {
    const { repo, uploads } = await failedUpload({ hooks: { afterRelease: 'echo done' } });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['unfinished']);
    repo.env.CI = 'true';
    expect([diagnosed(await repo.release()), uploads()]).toMatchObject([
      [{ code: 'undelivered', message: expect.stringContaining('"Run afterRelease: echo done"') }],
      1,
    ]);
  });

  test.each([
    ['as it was left', () => {}],
    ['with the next commit checked out', (repo: Repo) => repo.git('checkout', '--force', '--detach', 'origin/main')],
  ])('of a refused push is taken back in CI, %s', async (_, checkOut) => {
    const repo = lantern();
    const { remote, releases } = await addForge(repo, 'github', { forgeRelease: true });
    Object.assign(repo.env, { CI: 'true', GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' });
    remote.hook('pre-receive', 'exit 1');
    expect((await repo.run('--yes')).code).toBe(4);
    remote.hook('pre-receive', 'exit 0');
    checkOut(repo);
    await repo.release();
    expect([remote.git('rev-parse', 'v1.5.0^{commit}'), releases.length]).toEqual([remote.head(), 1]);
  });
});

test('a tag that was never pushed is named, and is not published', async () => {
  const repo = lantern();
  repo.addRemote();
  await repo.release('--no-push');
  const log = fakeTools(repo, { npm: rememberingNpm() });
  expect([diagnosed(await repo.release('--publish')), log()]).toMatchObject([
    [{ fix: expect.stringContaining('release-wizard tag push v1.5.0 && release-wizard publish v1.5.0') }],
    [],
  ]);
});

test("one package's job finishes only that package, and names what was released with it", async () => {
  const repo = workspace({ oar: {}, hull: { oar: '^1.0.0' }, keel: {} });
  repo.addRemote();
  await repo.release('major', '-p', 'oar');
  const log = fakeTools(repo, { npm: rememberingNpm() });
  expect(diagnosed(await repo.release('--publish', '-p', 'oar'))).toMatchObject([
    { message: 'hull@1.0.1 is tagged, but not published.' },
  ]);
  expect(log().filter((line) => line.includes('npm publish'))).toEqual([expect.stringMatching(/^oar: /)]);
});

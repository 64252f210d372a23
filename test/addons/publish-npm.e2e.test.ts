// Real npm against a real Verdaccio on loopback, which has no uplink.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { addForge } from '../support/forge';
import { createRepo, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { listen } from '../support/server';
import { openLog, statuses } from '../support/tools';
import { startVerdaccio } from '../support/verdaccio';

let registry: string;
let token: string;

beforeAll(async () => {
  const verdaccio = await startVerdaccio();
  ({ registry, token } = verdaccio);
  return verdaccio.stop;
});

function connected(repo: Repo) {
  Object.assign(repo.env, { npm_config_registry: registry, npm_config_update_notifier: 'false', NPM_TOKEN: token });
  repo.write({ '../.npmrc': `${registry.replace('http:', '')}:_authToken=\${NPM_TOKEN}\n` });
  repo.addRemote();
  return repo;
}

const single = (name: string, fields = {}) =>
  connected(createRepo({ 'package.json': json({ name, version: '1.0.0', ...fields }) }).tag('v1.0.0'));
const published = async (name: string) => (await fetch(registry + name)).json();

describe('--publish with npm', () => {
  test('publishes dependencies first, skips private packages, and resumes at the one that failed', async () => {
    const scripts = { prepublishOnly: 'echo $npm_package_name >> "$LOG"' };
    const hullScripts = { prepublishOnly: `test -e "$HOME/go" && ${scripts.prepublishOnly}` };
    const repo = createRepo({
      'package.json': json({ private: true, workspaces: ['*'] }),
      'dock/package.json': json({ name: 'dock', version: '0.1.0', private: true }),
      'hull/package.json': json({
        name: 'hull',
        version: '2.0.0',
        dependencies: { '@boat/oar': '^1.0.0' },
        scripts: hullScripts,
      }),
      'oar/package.json': json({ name: '@boat/oar', version: '1.0.0', scripts }),
    });
    const log = openLog(connected(repo.tag('dock@0.1.0').tag('hull@2.0.0').tag('@boat/oar@1.0.0')));
    // A rehearsal would find the failure before the push.
    repo.configure({ publishWith: { rehearse: false } });
    const first = await repo.run('minor', '-p', '*', '--publish', '--yes', '--json');
    expect([first.code, statuses(first.json).slice(-4)]).toEqual([
      4,
      ['push done', 'publish skipped', 'publish done', 'publish failed'],
    ]);
    expect(first.output + repo.read('.git/release-wizard/journal.jsonl')).not.toContain(token);

    repo.write({ '../go': '' });
    await repo.release('resume');
    expect(log()).toEqual(['@boat/oar', 'hull']);
    expect((await published('hull')).versions['2.1.0'].dependencies).toEqual({ '@boat/oar': '^1.1.0' });
    expect((await published('@boat/oar'))['dist-tags']).toEqual({ latest: '1.1.0' });
    expect((await published('dock')).versions).toBeUndefined();
  });

  test('keeps latest from a pre-release and from a fix of an older line, and refuses a published version', async () => {
    const repo = single('wick');
    await repo.release('major', '--publish');
    await repo.release('preminor', '--preid', 'beta', '--publish');
    repo.git('switch', '-c', 'old', 'v1.0.0');
    await repo.release('patch', '--publish');
    expect((await published('wick'))['dist-tags']).toEqual({
      latest: '2.0.0',
      beta: '2.1.0-beta.0',
      'release-1.0': '1.0.1',
    });

    const other = single('wick');
    const before = other.snapshot();
    expect(await other.run('patch', '--publish', '--yes', '--json')).toMatchObject({
      code: 3,
      codes: ['already-published'],
    });
    expect(other.snapshot()).toEqual(before);
  });

  test('does not fail the resume after a crash that followed the upload', async () => {
    const repo = single('flint', {
      scripts: { postpublish: 'echo landed >> "$LOG"; until [ -e "$HOME/go" ]; do sleep 0.05; done' },
    });
    const log = openLog(repo);
    const { child, result } = repo.start('minor', '--publish', '--yes');
    await vi.waitFor(() => expect(log()).toEqual(['landed']), 100_000);
    child.kill('SIGKILL');
    await result;
    repo.write({ '../go': '' });
    expect((await repo.release('resume')).warnings).toEqual(['flint 1.1.0 had been published already.']);
    expect(log()).toEqual(['landed']);
  });

  test('finishes a pushed tag from a fresh clone: a placeholder version, a release with a file, and v1', async () => {
    const repo = createRepo({ 'package.json': json({ name: 'ember', version: '0.0.0-development' }) }).tag('v1.0.0');
    const forge = await addForge(repo, 'github');
    await repo.commit('feat: glow').release();
    const job = forge.remote.clone('--branch=v1.1.0');
    Object.assign(job.env, { npm_config_registry: registry, RELEASE_WIZARD_FLOATING_TAGS: 'true' });
    repo.write({ '../.npmrc': `${registry.replace('http:', '')}:_authToken=${token}\n` });
    const args = ['publish', '--publish', '--attach', 'package.json'];
    expect(statuses(await job.release(...args))).toEqual(['publish done', 'forge-release done', 'floating-tag done']);
    expect((await published('ember'))['dist-tags']).toEqual({ latest: '1.1.0' });
    expect(forge.releases).toMatchObject([{ draft: false, files: [{ content: repo.read('package.json') }] }]);
    expect([forge.remote.git('rev-parse', 'v1'), job.status()]).toEqual([job.head(), '']);
    expect((await job.release(...args)).status).toBe('nothing-to-do');
  });

  test('a pin on a placeholder version is published with the real one, and stays in the files', async () => {
    const version = '0.0.0-development';
    const repo = createRepo({
      'package.json': json({ private: true, workspaces: ['*'] }),
      'mast/package.json': json({ name: 'mast', version }),
      'sail/package.json': json({ name: 'sail', version, dependencies: { mast: `^${version}` } }),
    });
    const head = connected(repo.tag('v1.0.0')).head();
    await repo.release('minor', '--publish');
    expect((await published('sail')).versions['1.1.0'].dependencies).toEqual({ mast: '^1.1.0' });
    expect((await published('mast'))['dist-tags']).toEqual({ latest: '1.1.0' });
    expect([repo.head(), repo.status()]).toEqual([head, '']);
  });

  test("asks the package's own registry, and gives up on one that is silent", async () => {
    const silent = await listen(() => {});
    const repo = single('tinder', { publishConfig: { registry: silent } }).configure({ networkTimeout: 0.5 });
    expect(await repo.run('minor', '--publish', '--yes', '--json')).toMatchObject({
      code: 3,
      codes: ['registry-unreachable'],
    });
  });
});

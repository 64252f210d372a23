// `release-wizard publish`. npm is a stand-in program that remembers what it has published.
import { describe, expect, test } from 'vitest';
import { publish } from '../../source';
import { addForge } from '../support/forge';
import { workspace } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { fakeTools, statuses } from '../support/tools';

const NPM = `if [ "$1" = view ]; then
  for word; do case $word in *@[0-9]*) [ -e "$HOME/$word" ] && echo '"1"';; esac; done; exit 0
fi
[ -e later.js ] && echo 'later.js was packed' >> "$LOG"; : > "$HOME/$RELEASE_NAME@$RELEASE_VERSION"`;

async function released(repo = lantern()) {
  const remote = repo.addRemote();
  await repo.release();
  return { repo, remote, log: fakeTools(repo, { npm: NPM }) };
}
const codes = async (repo: Repo, ...args: string[]) => (await repo.run('publish', ...args, '--yes', '--json')).codes;

describe('publish', () => {
  test("publishes from a job's shallow checkout of the tag, and a second job does nothing", async () => {
    const { repo, remote, log } = await released();
    const job = remote.clone('--depth=1', '--branch=v1.5.0');
    // As GitHub's checkout action does.
    job.git('tag', '--force', 'v1.5.0', 'HEAD');
    expect((await job.run('publish', '--dry-run')).stdout).toContain('Publish lantern 1.5.0: npm publish');
    expect([(await job.run('publish')).code, log()]).toEqual([2, []]);
    expect(await job.release('publish')).toMatchObject({ status: 'released', releases: [{ tag: 'v1.5.0' }] });
    expect(await publish({ cwd: repo.dir, env: repo.env, tags: ['1.5.0'] })).toMatchObject({
      status: 'nothing-to-do',
      steps: [{ status: 'skipped', skipped: 'it is published already' }],
    });
    expect(log()).toEqual(['clone: npm publish']);
  });

  test('does only what a failed job left, and holds up no later release', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'github');
    await repo.release();
    const log = fakeTools(repo, { npm: NPM });
    forge.fail(/^POST/, [403, { message: 'Resource not accessible by integration' }]);
    const both = ['publish', '--publish', '--forge-release'];
    const first = await repo.run(...both, '--yes', '--json');
    expect([first.code, statuses(first.json)]).toEqual([4, ['publish done', 'forge-release failed']]);
    expect((await repo.run('patch', '--dry-run')).code).toBe(0);
    expect(statuses(await repo.release(...both))).toEqual(['publish skipped', 'forge-release done']);
    expect(forge.releases).toMatchObject([{ tag_name: 'v1.5.0', body: expect.stringContaining('add a dimmer') }]);
    expect(log()).toHaveLength(1);
    expect((await repo.run('publish', '--forge-release', '--yes')).stdout).toMatch(
      /Skipped: Publish to a registry[^]*Skipped: Create.*exists already/,
    );
    // Without a changelog, the notes need the history.
    forge.releases.pop();
    expect(await codes(forge.remote.clone('--depth=1'), '--forge-release')).toEqual(['shallow-history']);
  });

  test('publishes an older tag as it was, and not as the latest', async () => {
    const { repo, log } = await released();
    await repo.commit('feat!: later', { 'later.js': '' }).release();
    const before = repo.snapshot();
    await repo.release('publish', 'v1.5.0');
    expect(log()).toEqual(['project: npm publish --tag=release-1.5']);
    expect(repo.snapshot()).toEqual(before);
  });

  test("refuses a later commit's build, a tag that the remote lacks or has elsewhere, and a wrong version", async () => {
    const { repo, log } = await released(
      lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', main: 'dist/index.js' }) }),
    );
    expect((await repo.run('publish', '--dry-run')).stderr).toContain('lantern is published without dist');
    repo.commit('fix: later', { 'later.js': '' });
    expect(await codes(repo)).toEqual(['head-moved']);
    expect(await codes(repo, 'v9.0.0')).toEqual(['unknown-tag']);
    expect(await codes(repo.tag('v1.5.1'))).toEqual(['tag-not-pushed']);
    repo.git('push', '--tags');
    expect(await codes(repo)).toEqual(['tag-mismatch']);
    repo.git('tag', '--force', 'v1.5.0');
    expect(await codes(repo, 'v1.5.0')).toEqual(['tag-differs']);
    expect(log()).toEqual([]);
  });

  test("keeps a branch's dist-tag in a job that has only the tag", async () => {
    const repo = lantern().configure({ branches: ['main', { name: 'next', distTag: 'next' }] });
    repo.git('switch', '-c', 'next');
    const { remote, log } = await released(repo);
    await remote.clone('--depth=1', '--branch=v1.5.0').release('publish');
    expect(log()).toEqual(['clone: npm publish --tag=next']);
    repo.commit('docs: later').git('push');
    expect(await codes(remote.clone('--depth=1', '--branch=v1.5.0'))).toEqual(['unknown-line']);
  });

  test('starts no more git processes for ten times the packages, each with a release commit of its own', async () => {
    const processesFor = async (count: number) => {
      const names = Array.from({ length: count }, (_, index) => `oar${index}`);
      const repo = workspace(Object.fromEntries(names.map((name) => [name, {}])));
      for (const name of names) {
        const manifest = json({ name, version: '1.0.1', main: 'dist/index.js' });
        repo.commit(`fix: sand ${name}`, { [`packages/${name}/package.json`]: manifest }).git('tag', `${name}@1.0.1`);
      }
      repo.commit('docs: later').addRemote();
      fakeTools(repo, { npm: NPM });
      repo.env.GIT_TRACE = repo.path('../trace');
      expect((await repo.run('publish', '--dry-run', '--json')).json.releases).toHaveLength(count);
      return repo.read('../trace').match(/built-in: git/g).length;
    };
    expect(await processesFor(20)).toBe(await processesFor(2));
  });

  test("takes a monorepo's tags on HEAD, dependencies first", async () => {
    const repo = createRepo({
      'package.json': json({ private: true, workspaces: ['*'] }),
      'hull/package.json': json({ name: 'hull', version: '1.0.0', dependencies: { oar: '^2.0.0' } }),
      'keel/package.json': json({ name: 'keel', version: '3.0.0' }),
      'oar/package.json': json({ name: 'oar', version: '2.0.0' }),
    });
    repo.tag('hull@1.0.0').tag('keel@3.0.0').tag('oar@2.0.0').addRemote();
    await repo.release('minor', '-p', 'hull', '-p', 'oar');
    const log = fakeTools(repo, { npm: NPM });
    await repo.release('publish');
    expect(log()).toEqual(['oar: npm publish', 'hull: npm publish']);
  });
});

import { expect, test } from 'vitest';
import { notes } from '../../source';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

test('the notes of the coming release are those that it will have', async () => {
  const repo = lantern();
  const { stdout } = await repo.run('notes');
  expect(stdout).toContain('add a dimmer');
  expect((await repo.run('notes', 'major', '--json')).json.releases).toMatchObject([
    { version: '2.0.0', isReleased: false },
  ]);
  expect(`${(await repo.release()).releases[0].notes}\n`).toBe(stdout);
  expect(await repo.run('notes')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: expect.stringContaining('nothing to release'),
  });
  expect((await repo.run('notes', 'v1.5.0')).stdout).toBe(stdout);
});

test('past notes come from the changelog, or else from the commits since the release before', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n\n## 1.4.2 (2026-01-01)\n\nWritten \x1b[31mout.\n' });
  repo
    .tag('v1.5.0-rc.0')
    .commit('fix: seal lid')
    .tag('v1.5.0-rc.1')
    .commit('fix: dry wick')
    .tag('v1.5.0')
    .commit('fix: later');
  const told = async (bump) =>
    (await notes({ cwd: repo.dir, env: repo.env, bump }))[0].notes.match(/dimmer|lid|wick|later/g).sort();
  expect((await repo.run('notes', '1.4.2')).stdout).toBe('Written out.\n');
  expect([await told('1.5.0-rc.1'), await told('1.5.0')]).toEqual([['lid'], ['dimmer', 'lid', 'wick']]);
  expect((await repo.run('notes', '1.3.0', '--json')).codes).toEqual(['unknown-release']);
});

test("a package's notes have its own commits only", async () => {
  const repo = createRepo({
    'oar/package.json': json({ name: 'oar', version: '1.0.0' }),
    'hull/package.json': json({ name: 'hull', version: '2.0.0' }),
  });
  repo
    .tag('oar@1.0.0')
    .tag('hull@2.0.0')
    .commit('feat: add a blade', { 'oar/a': '' })
    .commit('fix: plug a leak', { 'hull/a': '' });
  expect((await repo.run('notes')).stdout).toMatch(/^## hull@2.0.1\n[^]*leak[^]*\n## oar@1.1.0\n[^]*blade/);
  expect((await repo.tag('oar@1.1.0').run('notes', 'oar@1.1.0')).stdout.match(/blade|leak/g)).toEqual(['blade']);
});

test('past notes are found after their package has moved', async () => {
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['packages/*', 'libs/*'] }),
    'packages/oar/package.json': json({ name: 'oar', version: '1.0.0' }),
    'packages/keel/package.json': json({ name: 'keel', version: '2.0.0' }),
  });
  await repo.tag('oar@1.0.0').tag('keel@2.0.0').commit('feat: a grip', { 'packages/oar/grip.js': '' }).release();
  repo.git('mv', 'packages', 'libs');
  expect((await repo.commit('chore: move').run('notes', 'oar@1.1.0')).stdout).toContain('a grip');
});

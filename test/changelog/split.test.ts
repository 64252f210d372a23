import { expect, test } from 'vitest';
import { BRANCH, withPullRequests } from '../support/forge-pulls';
import { workspace } from '../support/monorepo';
import { createRepo, lantern } from '../support/repo';
import { writeFiles } from '../support/sandbox';

const changelog = '.changes/v${version}.md';
const section = (version, note) => `## v${version} - 2026-01-02\n\n### Features\n\n* ${note}\n`;
const OLD = { '.changes/v1.4.2.md': section('1.4.2', 'a wick'), '.changes/README.md': 'Notes.\n' };
const added = (repo) =>
  `## v1.5.0 - 2026-03-14\n\n### Features\n\n* add a dimmer (${repo.git('rev-parse', '--short', ':/dimmer')})\n`;

test('each release gets a file in the style of the last, from which its notes are read', async () => {
  const repo = lantern(OLD).configure({ changelog });
  await repo.release();
  expect([repo.changed(), repo.read('.changes/v1.5.0.md')]).toEqual([
    ['.changes/v1.5.0.md', 'package.json'],
    added(repo),
  ]);
  expect((await repo.run('notes', '1.4.2')).stdout).toBe('### Features\n\n* a wick\n');
  for (const file of ['a', 'b', 'c'])
    expect((await repo.commit(`fix: ${file}`, { [file]: '' }).release()).warnings).toEqual([]);
  expect(repo.changed()).toEqual(['.changes/v1.5.3.md', 'package.json']);
});

test('a file that was written beforehand names the version and gives the notes, also to another version', async () => {
  const repo = lantern(OLD).configure({ changelog }).commit('docs: notes', { '.changes/v1.6.0.md': 'By hand.\n' });
  const { releases, files } = (await repo.run('--dry-run', '--json')).json;
  expect([releases, files]).toMatchObject([[{ to: '1.6.0', notes: 'By hand.' }], [{ path: 'package.json' }]]);
  await repo.release('1.5.0');
  expect([repo.exists('.changes/v1.6.0.md'), repo.read('.changes/v1.5.0.md')]).toEqual([false, 'By hand.\n']);
});

test('each package of a monorepo gets its own files', async () => {
  const repo = workspace({ oar: {}, keel: {} }).configure({ changelog: 'notes/${major}.x/${name}-${version}.md' });
  await repo.commit('feat: a blade', { 'packages/oar/a': '' }).release('--changed');
  expect(repo.read('packages/oar/notes/1.x/oar-1.1.0.md')).toMatch(
    /^## 1.1.0 \(2026-03-14\)\n\n### Features\n\n- a blade \(\w+\)\n$/,
  );
});

test.each([{ changelog: '${date}.md' }, { changelog: 'v${major}.md' }, { auditLog: '${version}.jsonl' }])(
  'a placeholder that a path cannot have is refused: %j',
  async (config) => {
    expect((await lantern().configure(config).run('--yes', '--json')).codes).toEqual(['invalid-config']);
  },
);

test('merge joins the files by version, and each later release keeps the result up', async () => {
  const older = { '.changes/v1.4.0-rc.10.md': '---\ntitle: x\n---\nTen.\n', '.changes/v1.4.0-rc.9.md': 'Nine.' };
  const repo = lantern({ ...OLD, ...older, 'top.md': '# Lantern\n\n' });
  expect((await repo.run('changelog', 'merge', '--header', 'top.md')).code).toBe(0);
  const joined = `${OLD['.changes/v1.4.2.md']}\n## 1.4.0-rc.10\n\nTen.\n\n## 1.4.0-rc.9\n\nNine.\n`;
  expect(repo.read('CHANGELOG.md')).toBe(`# Lantern\n\n${joined}`);
  await repo.configure({ changelog }).release();
  expect(repo.read('CHANGELOG.md')).toBe(`# Lantern\n\n${added(repo)}\n${joined}`);
  expect((await repo.run('changelog', 'merge', '--json')).json.files).toEqual([]);
});

test.each([
  [
    '# Log\r\n\r\n## 1.4.1\r\n\r\nMine.',
    '# Log\r\n\r\n## 1.4.2\r\n\r\nB\r\n\r\n## 1.4.1\r\n\r\nMine.\r\n\r\n## 1.3.0\r\n\r\nA\r\n',
  ],
  [
    '## 1.0.0\n\nx\n\n## 1.4.1\n\ny\n\n[y]: /\n',
    '## 1.0.0\n\nx\n\n## 1.3.0\n\nA\n\n## 1.4.1\n\ny\n\n## 1.4.2\n\nB\n\n[y]: /\n',
  ],
])('merge adds only what a changelog lacks, in its order and with its line ends: %j', async (before, after) => {
  const repo = lantern({ 'n/1.3.0.md': 'A\n', 'n/1.4.1.md': 'Theirs.\n', 'n/1.4.2.md': 'B\n', 'LOG.md': before });
  expect((await repo.run('changelog', 'merge', '--json')).codes).toEqual(['no-match']);
  await repo.run('changelog', 'merge', '--from', 'n/${version}.md', '--output', 'LOG.md');
  expect(repo.read('LOG.md')).toBe(after);
});

test.each([
  ['a manifest', () => lantern(OLD)],
  ['only tags', () => createRepo(OLD).tag('v1.4.2').commit('feat: add a dimmer', { a: '' })],
])(
  "with %s, a pull request carries a reviewer's notes to the file of a new version, and is tagged",
  async (_, start) => {
    const { repo, remote, pulls } = await withPullRequests(start(), 'github', { changelog });
    await repo.release();
    const reviewer = remote.clone('--branch', BRANCH);
    const reworded = reviewer.read('.changes/v1.5.0.md').replace('add a dimmer', 'dim it');
    reviewer.commit('Reword', { '.changes/v1.5.0.md': reworded }).git('push');
    repo.commit('feat!: drop the wick', { b: '' }).git('push');
    await repo.release();
    const merged = pulls.merge('squash');
    repo.git('pull');
    expect((await repo.release()).releases).toMatchObject([
      { tag: 'v2.0.0', notes: expect.stringMatching(/drop the wick[^]*dim it/) },
    ]);
    expect([remote.git('rev-parse', 'v2.0.0^{}'), repo.exists('.changes/v1.5.0.md')]).toEqual([merged, false]);
  },
);

test("a released version's file is not taken for a place to bump", async () => {
  const repo = lantern({ 'notes/1.4.2.md': 'Version 1.4.2\n', 'notes/1.4.1.md': '```\n' });
  expect((await repo.configure({ changelog: 'notes/${version}.md' }).release()).warnings).toEqual([]);
  expect(repo.changed()).toEqual(['notes/1.5.0.md', 'package.json']);
});

test("a folder of any name holds versions' files, and an untracked one is refused", async () => {
  const repo = lantern().configure({ changelog: 'notes/${version}.md' });
  await repo.release();
  expect((await repo.commit('fix: a', { a: '' }).release()).warnings).toEqual([]);
  writeFiles(repo.commit('fix: b', { b: '' }).dir, { 'notes/1.5.2.md': 'Mine.\n' });
  expect((await repo.run('--yes', '--json')).codes).toEqual(['untracked-file']);
});

test("a file's own title does not end its notes", async () => {
  const repo = lantern({ '.changes/v2.0.0.md': '# Big one\n\nText.\n\n## More\n\n```sh\n# comment\n```\n' });
  const [{ notes, reason }] = (await repo.configure({ changelog }).release()).releases;
  expect([notes.trim(), reason]).toEqual([
    '### Big one\n\nText.\n\n#### More\n\n```sh\n# comment\n```',
    '.changes/v2.0.0.md has the notes of 2.0.0',
  ]);
  expect((await repo.run('changelog', 'merge', '--output', 'NEWS.rst', '--json')).codes).toEqual(['bad-usage']);
});

test('text under Unreleased in the joined file is named', async () => {
  const repo = lantern({ ...OLD, 'CHANGELOG.md': `## Unreleased\n\n- a hook\n\n${OLD['.changes/v1.4.2.md']}` });
  expect((await repo.configure({ changelog }).release()).warnings).toEqual([
    expect.stringContaining('Move it to .changes/v1.5.0.md'),
  ]);
});

// The isomorphic reader must answer as system git does.
import { chmodSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readConfigFiles } from '../../source/git/isomorphic/config-files';
import { locate } from '../../source/git/open';
import { findRepository, openRepository } from '../../source/git/open';
import type { GitReader } from '../../source/git/types';
import { createRepo, type Repo } from '../support/repo';

async function expectAlike<T>(repo: Repo, ask: (reader: GitReader) => Promise<T>) {
  const found = await findRepository(repo.dir, repo.env);
  const [system, isomorphic] = await Promise.all(
    (['system', 'isomorphic'] as const).map(async (mode) => ask((await openRepository(found, mode)).reader)),
  );
  expect(isomorphic).toEqual(system);
  return system;
}

/** A branch that began before v1.0.0 and was merged after it, and one that never was. */
function history() {
  const repo = createRepo({ 'a.txt': 'at 0.9.0\n', 'dir/b.txt': 'b\n' });
  repo.git('branch', 'side');
  repo.commit('chore: release', { 'a.txt': 'at 1.0.0\n' }).tag('v1.0.0', 'First\n\nwith notes');
  repo.git('switch', 'side');
  repo.commit('feat: early', { 'dir/b.txt': null, 'dir/b.txt.new/c': 'c\n' }).git('switch', 'main');
  repo.commit('fix: late', { 'd.txt': 'd\n' }).git('merge', '--no-edit', 'side');
  repo.git('tag', 'light');
  repo.git('switch', 'side');
  repo.commit('feat: never merged').tag('v9.0.0').git('switch', 'main');
  repo.git('pack-refs', '--all');
  return repo.tag('nested/v1.1.0');
}

test('a range holds the commits that were merged after the tag, however old', async () => {
  const repo = history();
  const [from, tagged] = [repo.head(), repo.git('rev-parse', 'v1.0.0^{}')];
  const log = await expectAlike(repo, (reader) => reader.log({ from, exclude: [tagged], withFiles: true }));
  expect(log.map(({ message, files }) => [message.trim(), files])).toEqual([
    ["Merge branch 'side'", []],
    ['fix: late', ['d.txt']],
    ['feat: early', ['dir/b.txt', 'dir/b.txt.new/c']],
  ]);
  expect(await expectAlike(repo, (reader) => reader.log({ from: tagged, limit: 1, withFiles: true }))).toMatchObject([
    { oid: tagged },
  ]);
});

test('tags, ancestry and differences read alike', async () => {
  const repo = history();
  const tags = await expectAlike(repo, (reader) => reader.tags());
  const [head, first, unmerged] = [repo.head(), repo.git('rev-parse', 'v1.0.0^{}'), repo.git('rev-parse', 'side')];
  expect(tags.map(({ name }) => name)).toEqual(['light', 'nested/v1.1.0', 'v1.0.0', 'v9.0.0']);
  expect((await expectAlike(repo, (reader) => reader.tagDetails(tags))).map(({ message }) => message)).toEqual([
    undefined,
    'nested/v1.1.0\n',
    'First\n\nwith notes\n',
    'v9.0.0\n',
  ]);
  expect(await expectAlike(repo, (reader) => reader.reachable([first, unmerged, 'f'.repeat(40), head], head))).toEqual(
    new Set([first, head]),
  );
  const root = await expectAlike(repo, (reader) => reader.commonAncestor([first, unmerged, head]));
  expect(root).toBe(repo.git('rev-list', '--max-parents=0', 'HEAD'));
  expect(
    await expectAlike(repo, async (reader) =>
      (await reader.changes(root, head)).sort((a, b) => a.path.localeCompare(b.path)),
    ),
  ).toHaveLength(4);
});

test('the commits near a tag do not depend on what was asked before', async () => {
  const repo = history();
  const [head, first] = [repo.head(), repo.git('rev-parse', 'v1.0.0^{}')];
  const root = repo.git('rev-list', '--max-parents=0', 'HEAD');
  const [both, one] = await expectAlike(repo, async (reader) => {
    const near = async (...tips: string[]) => (await reader.commitsNear(tips)).map(({ oid }) => oid).sort();
    return [await near(head, first), await near(first)];
  });
  expect(both).toEqual(repo.git('rev-list', 'HEAD').split('\n').sort());
  expect(one).toEqual([first, root].sort());
});

test('more commits than fit on a command line are asked about like a few', async () => {
  const repo = history();
  const [head, first] = [repo.head(), repo.git('rev-parse', 'v1.0.0^{}')];
  const commits = [first, ...Array.from({ length: 150 }, (_, index) => String(index + 1).padStart(40, '0'))];
  const { reader } = await openRepository(await findRepository(repo.dir, repo.env), 'system');
  expect(await reader.reachable(commits, head)).toEqual(new Set([first]));
  expect((await reader.commitsNear(commits)).map(({ oid }) => oid)).toEqual(repo.git('rev-list', first).split('\n'));
});

test('a message is decoded by the encoding that its commit names', async () => {
  const repo = createRepo({ a: '' });
  repo.write({ '../message': Buffer.from('fix: caf\xe9\n', 'latin1') });
  repo.git('-c', 'i18n.commitEncoding=ISO-8859-1', 'commit', '--allow-empty', '--file', '../message');
  expect(await expectAlike(repo, (reader) => reader.log({ from: repo.head(), limit: 1 }))).toMatchObject([
    { message: 'fix: café\n' },
  ]);
});

test('status sees edits of the same size, modes and removals, and nothing untracked', async () => {
  const repo = createRepo({ same: '1', edited: '1', removed: '1', mode: '1', staged: '1', unstaged: '1' });
  repo.write({ staged: '2', added: '1' });
  repo.git('add', 'staged', 'added');
  repo.git('rm', '--cached', 'unstaged');
  repo.write({ edited: '2', same: '1', untracked: '1' });
  rmSync(repo.path('removed'));
  chmodSync(repo.path('mode'), 0o755);
  const status = await expectAlike(repo, async (reader) =>
    (await reader.status()).sort((a, b) => a.path.localeCompare(b.path)),
  );
  expect(status.map(({ path }) => path)).toEqual(['added', 'edited', 'mode', 'removed', 'staged', 'unstaged']);
});

test('attributes and checked-out line ends read alike', async () => {
  const repo = createRepo({
    '.gitattributes': '[attr]dos text eol=crlf\n* text=auto\n*.bat dos\n/top.png binary\ndocs/** ident\n',
    'docs/.gitattributes': '*.md -ident !text\n',
    'run.bat': 'a\nb\n',
  });
  const found = await expectAlike(repo, (reader) =>
    reader.attributes(['run.bat', 'top.png', 'x/top.png', 'docs/a.md', 'docs/x/a.txt']),
  );
  expect(found.get('run.bat')).toEqual({ text: 'set', eol: 'crlf' });
  expect(
    String(
      await expectAlike(repo, async (reader) =>
        reader.checkedOut((await reader.treeEntries(repo.head(), ['run.bat']))[0]),
      ),
    ),
  ).toBe('a\r\nb\r\n');
});

test('with no git, the config is read with its includes, quoting and comments', async () => {
  const repo = createRepo({ a: '' });
  repo.write({
    '../.gitconfig': `[User] Name = "Ada \\"L\\"" Byron ; comment\n[includeIf "gitdir:${repo.dir}/.git"]\npath = ~/token\n[includeIf "gitdir:/elsewhere/"]\npath = never\n[include]\npath = more\n`,
    '../token': '[http "https://example.com/"]\n\textraheader = AUTHORIZATION: basic abc=\n',
    '../never': '[user]\nname = Wrong\n',
    '../more': '[core]\r\n\tautocrlf\r\n[remote "My.Hub"]\r\nurl = one\\\r\ntwo # three\r\n',
  });
  const withGit = (await findRepository(repo.dir, repo.env)).config.entries.filter(
    ([key]) => !key.startsWith('include'),
  );
  expect(readConfigFiles(locate(repo.dir), repo.env).entries.filter(([key]) => !key.startsWith('include'))).toEqual(
    withGit,
  );
  expect(withGit).toContainEqual(['user.name', 'Ada "L" Byron']);
});

test('a history that cannot be read is an error, and a missing commit is no ancestor', async () => {
  const repo = createRepo({ a: '' }).commit('fix: one').commit('fix: two');
  const [first, lost] = ['HEAD~2', 'HEAD~1'].map((revision) => repo.git('rev-parse', revision));
  const { reader } = await openRepository(await findRepository(repo.dir, repo.env), 'system');
  expect(await reader.reachable(['1'.repeat(40)], repo.head())).toEqual(new Set());
  rmSync(repo.path(`.git/objects/${lost.slice(0, 2)}/${lost.slice(2)}`));
  await expect(reader.reachable([first], repo.head())).rejects.toThrow(lost);
});

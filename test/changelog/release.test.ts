import { expect, test } from 'vitest';
import { encode, type Encoding } from '../../source/formats/encoding';
import { createRepo, lantern } from '../support/repo';

const OLD = '## 1.4.2\n\n- The wick.\n';

test.each<Encoding>(['utf-8-bom', 'utf-16le-bom', 'utf-16be', 'latin1'])(
  'a changelog in %s keeps its bytes',
  async (encoding) => {
    const bytes = (heading: string) =>
      encode({
        text: `# Änderungen\n\n## Unreleased\n${heading}\n- Größer.\n\n${OLD}`.replaceAll('\n', '\r\n'),
        encoding,
      });
    const repo = lantern({ 'CHANGELOG.md': bytes('') });
    const { releases } = await repo.release();
    expect(repo.bytes('CHANGELOG.md')).toEqual(bytes('\n## 1.5.0\n'));
    expect(releases[0].notes).toBe('- Größer.');
  },
);

test.each([
  ['the one that has the last release', { 'CHANGELOG.md': '## 0.9.0\n', 'NEWS.md': OLD }, ['NEWS.md']],
  [
    'not a pointer to another',
    { 'CHANGES.rst': '.. include:: docs/news.rst\n', 'docs/news.rst': '1.4.2\n-----\n' },
    ['docs/news.rst'],
  ],
  ['not a page about something else', { 'docs/history.md': '# The history API\n', 'src/changes.txt': OLD }, []],
  ['not one that was given up', { 'CHANGELOG.md': 'See https://example.com/lantern/releases now.\n\n## 0.9.0\n' }, []],
])('the changelog is %s', async (_, files, expected) => {
  const { json } = await lantern(files).run('--dry-run', '--json');
  expect(json.files.map(({ path }) => path)).toEqual(['package.json', ...expected]);
});

test('a pre-release lists what is new since the one before, and the stable release lists everything', async () => {
  const repo = lantern({ 'CHANGELOG.md': OLD });
  await repo.release('--preid', 'beta');
  const [beta] = (await repo.commit('feat: add a handle').release('prerelease')).releases;
  const [stable] = (await repo.release('release')).releases;
  expect([beta.to, stable.to]).toEqual(['1.5.0-beta.1', '1.5.0']);
  expect(beta.notes.match(/add a \w+/g)).toEqual(['add a handle']);
  expect(stable.notes.match(/add a \w+/g)).toEqual(['add a handle', 'add a dimmer']);
  expect(repo.read('CHANGELOG.md').match(/^## .*/gm)).toEqual([
    '## 1.5.0',
    '## 1.5.0-beta.1',
    '## 1.5.0-beta.0',
    '## 1.4.2',
  ]);
});

test('a subject is plain text in the changelog, the tag, hooks and the terminal', async () => {
  const subject = 'show <img src=x> "as" `is` $(touch made) ${version}';
  const repo = lantern({ 'CHANGELOG.md': OLD })
    .configure({ hooks: { beforeBump: [['node', '-e', 'fs.writeFileSync("heard", process.argv[1])', '${notes}']] } })
    .commit(`fix: \x1b[31m${subject}`);
  const { output } = await repo.run('--dry-run');
  await repo.release();
  const texts = [
    output,
    repo.read('CHANGELOG.md'),
    repo.read('heard'),
    repo.git('tag', '--list', '--format=%(contents)', 'v1.5.0'),
  ];
  expect(texts.map((text) => text.includes('\x1b'))).toEqual([false, false, false, false]);
  expect(texts[1]).toContain(subject.replace('<', '&lt;'));
  for (const text of texts.slice(2)) expect(text).toContain(subject);
  expect(repo.exists('made')).toBe(false);
});

test.each(['isomorphic', 'system'])('400 kB of notes fit in a tag made by %s git', async (adapter) => {
  const notes = Array.from({ length: 10_000 }, (_, index) => `- Change ${index} makes the lantern brighter.`).join(
    '\n',
  );
  const repo = createRepo({ VERSION: '1.4.2\n', 'CHANGELOG.md': `## Unreleased\n\n${notes}\n\n${OLD}` }).tag('v1.4.2');
  await repo.release('--git', adapter);
  expect(repo.git('tag', '--list', '--format=%(contents:body)', 'v1.4.3')).toBe(notes);
});

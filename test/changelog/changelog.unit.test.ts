import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { updateChangelog } from '../../source/changelog/changelog';
import { renderNotes } from '../../source/changelog/notes';
import { releasedNotes, unreleasedChanges, writtenNotes } from '../../source/changelog/written-notes';
import type { Change } from '../../source/commits/change';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const change = (type: string, description: string, source = 'a'.repeat(40)): Change => ({
  source,
  kind: 'commit',
  type,
  description,
});
const ENTRY = {
  version: '1.5.0',
  tag: 'v1.5.0',
  previous: { version: '1.4.2', tag: 'v1.4.2' },
  date: new Date('2026-03-14T12:00:00Z'),
  changes: [change('feat', 'add a dimmer'), change('fix', 'seal the lid', 'b'.repeat(40))],
};
const fileOf = (text: string, path = 'CHANGELOG.md') => ({ path, text, encoding: 'utf-8' as const });
const updated = (text: string, entry = {}, path?: string) =>
  updateChangelog(fileOf(text, path), { ...ENTRY, ...entry });

describe("a release's section", () => {
  test.each(readdirSync(FIXTURES))('%s', (name) => {
    const [path = ''] = readdirSync(join(FIXTURES, name, 'before'));
    const [before = '', after = ''] = ['before', 'after'].map((side) =>
      readFileSync(join(FIXTURES, name, side, path), 'utf8'),
    );
    for (const ending of ['\n', '\r\n', '\r']) {
      const ended = (text: string) => text.replaceAll('\n', ending);
      expect(updated(ended(before), {}, path)).toBe(ended(after));
    }
    expect(updated(before.trimEnd(), {}, path)).toBe(after.trimEnd());
    expect(updated(after, {}, path), 'a second time changes nothing').toBe(after);
  });

  test('ends its lines as its neighbours do, where line ends are mixed', () => {
    expect(updated('# Log\n\n## 1.4.2\r\n\r\n- x\n', { changes: [] })).toBe(
      '# Log\n\n## 1.5.0\r\n\r\n## 1.4.2\r\n\r\n- x\n',
    );
  });

  test('starts a new file in the markup of its name', () => {
    expect(updated('', { changes: [] })).toBe('# Changelog\n\n## 1.5.0 (2026-03-14)\n');
    expect(updated('', { changes: [change('fix', 'a *b* `c`')] }, 'NEWS.rst')).toBe(
      'Changelog\n=========\n\n1.5.0 (2026-03-14)\n------------------\n\nFixes\n~~~~~\n\n- a \\*b\\* ``c`` (aaaaaaa)\n',
    );
  });

  test('has the notes that the user edited, in place of any others', () => {
    const notes = '- Mine, with $& and ${version}.';
    expect(updated('## Unreleased\n\n- Theirs.\n\n## 1.4.2\n', { notes })).toBe(
      `## Unreleased\n\n## 1.5.0\n\n${notes}\n\n## 1.4.2\n`,
    );
  });

  test('that is there but empty takes the text under Unreleased', () => {
    expect(updated('## Unreleased\n\n- A handle.\n\n## 1.5.0\n\n## 1.4.2\n')).toBe(
      '## Unreleased\n\n## 1.5.0\n\n- A handle.\n\n## 1.4.2\n',
    );
  });

  test.each([
    [['2026/01/05'], '2026/03/14'],
    [['Jan 5, 2026'], 'Mar 14, 2026'],
    [['May 1st, 2025', 'April 2nd, 2025'], 'March 14th, 2026'],
    [['May 1, 2025', 'Apr 2, 2025'], 'Mar 14, 2026'],
    [['05 January 2026'], '14 March 2026'],
    [['05/01/2026', '20/11/2025'], '14/03/2026'],
    [['01/05/2026', '11/20/2025'], '03/14/2026'],
    [['05/01/2026'], '2026-03-14'],
  ])('after sections dated %j is dated %s', (dates, expected) => {
    const text = dates.map((date, index) => `## 1.4.${2 - index} (${date})\n`).join('\n');
    expect(updated(text).split('\n')[0]).toBe(`## 1.5.0 (${expected})`);
  });

  test('of a calendar version is not taken for a date', () => {
    expect(updated('## 2026.01.05\n', { version: '2026.03.1', changes: [] })).toBe('## 2026.03.1\n\n## 2026.01.05\n');
  });

  test.each(['1.5.0-rc.1', '1.5.0-nightly.3', '1.5.0b2'])(
    'is not that of the pre-release %s, whose written notes it gathers',
    (earlier) => {
      expect(updated(`## ${earlier}\n\n- x\n`, { changes: [] })).toBe(`## 1.5.0\n\n- x\n\n## ${earlier}\n\n- x\n`);
    },
  );
});

describe('written notes', () => {
  const file = fileOf(
    '## Unreleased\n\n- New.\n\n## [1.4.2]\n\n_2026-01-05_\n\n### Fixed\n\n- Old.\n\n## 1.0.0rc1\n\n  * First.\n\n[1.4.2]: https://example.com\n',
  );

  test('are read without the date line and the link definitions, in any spelling of the version', () => {
    expect(writtenNotes(file, '1.5.0')).toBe('- New.');
    expect(releasedNotes(file, '1.4.2')).toBe('### Fixed\n\n- Old.');
    expect(releasedNotes(file, '1.0.0-rc.1')).toBe('* First.');
    expect(releasedNotes(file, '1.0.0')).toBeUndefined();
  });

  test('that wait under the number of a minor version call for one', () => {
    expect(unreleasedChanges(fileOf('## 1.5.0 (unreleased)\n\n- x\n\n## 1.4.2\n'))).toMatchObject([{ level: 'minor' }]);
  });

  test.each([
    ['### Removed\n- x', 'major'],
    ['### Changed\n- **BREAKING:** x', 'major'],
    ['### Fixed\n- x\n### Added\n- y', 'minor'],
    ['### Deprecated\n- x', 'minor'],
    ['Features:\n- x', 'minor'],
    ['### Removed\n\n### Added\n<!-- here -->\n### Fixed\n- x', 'patch'],
    ['- Removed a stray print.', 'patch'],
    ['### Added\n\n### Fixed\n-', undefined],
    ['_Nothing yet._', undefined],
    ['- [Describe the change]', undefined],
  ])('%j under Unreleased call for %s', (body, level) => {
    expect(unreleasedChanges(fileOf(`## [Unreleased]\n\n${body}\n\n## [1.4.2]\n\n### Removed\n- x\n`))[0]?.level).toBe(
      level,
    );
  });
});

test("a commit's subject stays plain text in Markdown, except for its code spans", () => {
  expect(renderNotes([change('fix', 'show <img src=x> in [a](b), *c* and `<d>`')], 'markdown')).toBe(
    '### Fixes\n\n- show &lt;img src=x> in \\[a](b), \\*c\\* and `<d>` (aaaaaaa)',
  );
});

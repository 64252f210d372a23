import { describe, expect, test } from 'vitest';
import { manifest, Story } from '../support/story';

const PATH = 'CHANGELOG.md';
const OLD = '## 1.4.2\n\n- A hull.\n\n## 1.4.1\n\n- A keel.\n';
const released = (text: string, version = '1.4.2') =>
  new Story().commit('Start', { 'package.json': manifest('skiff', version), [PATH]: text }).tag(`v${version}`);

test('a tagged section stays, although its heading still says "unreleased"', async () => {
  const text = '## 1.4.2 (unreleased)\n\n- A hull.\n\n## 1.4.1 (2026-01-05)\n\n- A keel.\n';
  const { files } = await released(text).change('fix: a leak').plan();
  expect(files[PATH]).toBe(`## 1.4.3 (2026-03-14)\n\n- A leak.\n\n${text}`);
});

test.each(['1.5 - dev', '1.5 (wip)', '1.5 - 2026-01-09'])('"%s" is released as 1.5.0', async (title) => {
  const old = '## 1.4 - 2026-01-05\n\n- A hull.\n';
  const story = released(old, '1.4.0').commit('Write', { [PATH]: `## ${title}\n\n- A mast.\n\n${old}` });
  const { tags, files } = await story.plan();
  expect(tags).toEqual(['v1.5.0']);
  expect(files[PATH]).toMatch(/^## 1\.5 [-(] ?2026-03-14\)?\n\n- A mast\.\n\n## 1\.4 /);
});

describe('notes under a number that was never released', () => {
  const draft = (version: string, more = {}) =>
    released(OLD).commit('Write', { [PATH]: `## ${version}\n\n- A mast.\n\n${OLD}`, ...more });

  test("become the release's, with their link", async () => {
    const link = (from: string, to: string) => `[${to}]: https://example.com/compare/v${from}...v${to}\n`;
    const text = (version: string) =>
      `## [${version}]\n\n- A mast.\n\n## [1.4.2]\n\n- A hull.\n\n${link('1.4.2', version)}${link('1.4.1', '1.4.2')}`;
    const { files, notes } = await released(OLD)
      .commit('Write', { [PATH]: text('1.4.3') })
      .plan({ bump: 'minor' });
    expect([files[PATH], notes]).toEqual([text('1.5.0'), ['A mast.']]);
  });

  test('stay if the files have that version, which may have been published', async () => {
    const story = draft('1.4.3', { 'package.json': manifest('skiff', '1.4.3') }).change('feat: a sail');
    expect((await story.plan({ bump: '1.5.0' })).files[PATH]).toContain('## 1.4.3\n\n- A mast.');
  });

  test('stay if they are for a later major version', async () => {
    expect((await draft('2.0.0').plan({ bump: 'patch' })).files[PATH]).toContain('## 2.0.0\n\n- A mast.');
  });
});

describe('an entry that came into a released section after its tag', () => {
  const waiting = `## Unreleased\n\n### Added\n\n- A mast.\n\n${OLD}`;
  const tagged = waiting.replace('\n\n', '\n\n## 1.5.0\n\n');
  const withOars = (text: string) => text.replace('- A mast.\n', '- A mast.\n\n### Removed\n\n- The oars.\n');
  const release = (story: Story) =>
    story.commit('Release 1.5.0', { 'package.json': manifest('skiff', '1.5.0'), [PATH]: tagged }).tag('v1.5.0');

  test('moves with its subheading if its own commit had it under Unreleased, and decides the bump', async () => {
    const story = released(waiting).switch('topic');
    const merged = story.commit('Take them out', { [PATH]: withOars(waiting) }).head;
    release(story.switch('main')).commit("Merge branch 'topic'", { [PATH]: withOars(tagged) }, { merged });
    const { files, warnings } = await story.plan();
    expect([files[PATH], warnings]).toEqual([
      tagged.replace('\n\n', '\n\n## 2.0.0\n\n### Removed\n\n- The oars.\n\n'),
      [],
    ]);
  });

  test('stays if a later commit took it there from Unreleased', async () => {
    const story = release(released(waiting))
      .commit('docs: note the oars', { [PATH]: tagged.replace('\n\n', '\n\n- The oars.\n\n') })
      .commit('fix: that was in 1.5.0', { [PATH]: withOars(tagged), 'src/oars.js': '' });
    const { tags, files, warnings } = await story.plan();
    expect([tags, warnings]).toEqual([['v1.5.1'], []]);
    expect(files[PATH]).toContain('- A mast.\n\n### Removed\n\n- The oars.');
  });

  test.each([
    ['is named if a squash brought it with code', withOars(tagged), 'src/oars.js', ['misplaced-entry']],
    ['is no surprise if it came with docs alone', withOars(tagged), 'README.md', []],
    ['is no surprise if it only rewords another', tagged.replace('A mast', 'A tall mast'), 'src/mast.js', []],
  ])('%s', async (_, text, other, expected) => {
    const story = release(released(waiting)).commit('fix: tidy up', { [PATH]: text, [other]: '' });
    const { files, warnings } = await story.plan();
    expect(warnings).toEqual(expected);
    expect(files[PATH]).toContain(text.slice(text.indexOf('## 1.5.0')));
  });
});

import { expect, test } from 'vitest';
import { manifest, Story } from '../support/story';

const U = 'https://example.com/yard/skiff';

/** Three releases of the same commits, each with the notes that `write` makes. `id` links the commit with a subject. */
function project(messages: string[], write: (n: number, id: (subject: string) => string) => string) {
  const story = new Story().commit('Start', { 'package.json': manifest('skiff', '1.0.0') }).tag('v1.0.0');
  const id = (subject: string) => `([${story.id(subject).slice(0, 7)}](${U}/commit/${story.id(subject)}))`;
  let text = '';
  for (const n of [1, 2, 3]) {
    for (const message of messages) story.change(`${message.replace(/$/m, ` ${n}`)}`);
    text = `## 1.0.${n}\n\n${write(n, id)}\n\n${text}`;
    story.commit(`chore: release 1.0.${n}`, { 'package.json': manifest('skiff', `1.0.${n}`), 'CHANGELOG.md': text });
    story.tag(`v1.0.${n}`);
  }
  return story;
}

const newSection = async (story: Story, config = {}) =>
  (await story.plan({ config })).files['CHANGELOG.md']
    .split(/^## .*/m)[1]
    .replace(/ \(\[\w{7}\].*?\)\)/g, '')
    .trim();

test('commits with no type stay out where they always did, unless learning is off', async () => {
  const story = project(
    ['fix: plank', 'Tidy the deck'],
    (n, id) => `### Fixes\n\n* plank ${n} ${id(`fix: plank ${n}`)}`,
  );
  story.change('fix: a leak').change('Sweep the hold');
  expect(await newSection(story)).toBe('### Fixes\n\n* a leak');
  expect(await newSection(story, { learn: false })).toContain('Sweep the hold');
});

test('a type goes under the title that it went under before, in any language', async () => {
  const story = project(
    ['fix: plank', 'docs: chart', 'ci: rope'],
    (n, id) =>
      `### Corrections\n\n* plank ${n} ${id(`fix: plank ${n}`)}\n\n### Divers\n\n* chart ${n} ${id(`docs: chart ${n}`)}`,
  );
  story.change('fix: a leak').change('docs: a map').change('ci: a knot');
  expect(await newSection(story)).toBe('### Corrections\n\n* a leak\n\n### Divers\n\n* a map');
});

test('notes that people wrote in their own words hide nothing', async () => {
  const story = project(['fix: plank', 'Tidy the deck'], (n) => `- The boat is better, part ${n}.`);
  expect(await newSection(story.change('fix: a leak').change('Sweep the hold'))).toBe('- A leak.\n- Sweep the hold.');
});

test.each([
  [true, `, closes [#8](${U}/issues/8) [#7](${U}/issues/7)`],
  [false, `, closes [#8](${U}/issues/8)`],
])('"closes" is said of a mention only where it was before: %s', async (wasSaid, end) => {
  const story = project(
    ['fix: plank\n\nCloses #1. Like #2.'],
    (n, id) =>
      `* plank ${n} ${id(`fix: plank ${n}`)}, closes [#1](${U}/issues/1)${wasSaid ? ` [#2](${U}/issues/2)` : ''}`,
  );
  expect(await newSection(story.change('fix: a leak\n\nCloses #8. Like #7.'))).toBe(`* a leak${end}`);
});

test("a dependent's entry refers to the change file that its dependency is released for", async () => {
  const old = '# boat\n\n## 1.0.0\n\n### Patch Changes\n\n- Updated dependencies [abc1234]\n  - oar@1.0.0\n';
  const story = new Story()
    .commit('Start', {
      'package.json': manifest('yard', undefined, { private: true, workspaces: ['packages/*'] }),
      'packages/oar/package.json': manifest('oar', '1.0.0'),
      'packages/boat/package.json': manifest('boat', '1.0.0', { dependencies: { oar: '1.0.0' } }),
      'packages/boat/CHANGELOG.md': old,
    })
    .tag('oar@1.0.0', 'boat@1.0.0')
    .commit('Dry the grip', { '.changeset/dry.md': '---\noar: patch\n---\n\nA dry grip.\n' });
  expect((await story.plan()).files['packages/boat/CHANGELOG.md']).toContain(
    `## 1.0.1\n\n### Patch Changes\n\n- Updated dependencies [${story.head.slice(0, 7)}]\n  - oar@1.0.1\n\n## 1.0.0`,
  );
});

import { expect, test } from 'vitest';
import { Story } from '../support/story';

const project = (settings: string, changelog: string, fragment: Record<string, string>) =>
  new Story()
    .commit('Start', {
      'pyproject.toml': `[project]\nname = "oar"\nversion = "1.4.2"\n${settings}\n`,
      [changelog]: '1.4.2\n-----\n\n- First.\n',
    })
    .tag('v1.4.2')
    .commit('chore: note', fragment);

test.each([
  [{ afterBump: 'towncrier build --yes' }, true, false],
  [{ beforeBump: [['python', '-m', 'towncrier', '--yes']] }, true, false],
  [{ afterBump: 'towncrier build --yes' }, false, true],
  [{ beforeBump: 'towncrier check' }, true, true],
  [{ beforeBump: 'towncrier build --draft' }, true, true],
  [{ beforeBump: 'test -f towncrier.toml' }, true, true],
])('with the hooks %j (run: %s), the release writes the fragments: %s', async (hooks, areRun, isWritten) => {
  const story = project('[tool.towncrier]\ndirectory = "news"', 'NEWS.rst', { 'news/12.feature.rst': 'A dimmer.' });
  const { files } = await story.plan({ config: { hooks }, hooks: areRun });
  expect(['NEWS.rst' in files, 'news/12.feature.rst' in files]).toEqual([isWritten, isWritten]);
});

test.each([
  ['a.rst', 'Added\n----- \n\n- Rowing.'],
  ['a.rst', '*****\nAdded\t\n*****\n\n-\tRowing.'],
  ['a.md', '### Added ### \n\n- Rowing.\n-'],
])("spaces and marks around scriv's heading change nothing: %s %j", async (name, text) => {
  const { tags, notes } = await project('[tool.scriv]', 'CHANGELOG.rst', { [`changelog.d/${name}`]: text }).plan();
  expect([tags, notes]).toEqual([['v1.5.0'], ['Rowing.']]);
});

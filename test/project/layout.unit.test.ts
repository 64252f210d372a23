import { expect, test } from 'vitest';
import { json } from '../support/sandbox';
import { manifest, skiff, Story, yard } from '../support/story';

const layoutOf = async (story: Story) =>
  (await story.context()).project.packages.map(({ dir, tagFormat, reason }) => `${dir} ${tagFormat}: ${reason}`);
const oar = (version: string) => ({ 'packages/oar/package.json': manifest('oar', version) });

test('each package has the rule that made it one', async () => {
  expect(await layoutOf(skiff())).toEqual([' v${version}: its manifest is at the root']);
  expect(await layoutOf(yard({ oar: {} }))).toEqual(['packages/oar oar@${version}: it has tags of its own']);
});

test('services that start at one version are still packages of their own', async () => {
  const story = new Story().commit('chore: start', {
    'services/dock/.version': '0.1.0\n',
    'services/pier/.version': '0.1.0\n',
  });
  expect((await story.plan({ bump: 'patch', packages: ['dock'] })).files).toEqual({
    'services/dock/.version': '0.1.1\n',
  });
});

test.each([
  [{ oar: {} }, '', '1.2.1'],
  [{ oar: {}, keel: {} }, 'paddle/v', 'paddle/v1.2.1'],
])("in %j, newer tags that came with the version are the package's own", async (members, prefix, tag) => {
  const story = yard(members)
    .commit('1.1.0', oar('1.1.0'))
    .tag(`${prefix}1.1.0`)
    .commit('1.2.0', oar('1.2.0'))
    .tag(`${prefix}1.2.0`);
  expect((await story.change('fix: the grip', 'packages/oar').plan()).tags).toEqual([tag]);
});

test.each(['1.0.0', '7.0.0'])(
  "an app's own version %s neither takes over a tagged project nor is bumped",
  async (version) => {
    const app = { 'app.json': json({ expo: { version } }) };
    expect(Object.keys((await skiff(app).change('fix: a leak').plan()).files)).toEqual(['package.json']);
    expect((await yard({ oar: {} }, app).change('fix: a leak', 'packages/oar').plan()).tags).toEqual(['oar@1.0.1']);
  },
);

test("a tool's config at the root does not hide members that have all the tags", async () => {
  const story = yard({ oar: {}, keel: {} }, { '.bumpversion.cfg': '[bumpversion]\ncurrent_version = 1.0.0\n' });
  expect((await story.change('fix: a leak', 'packages/oar').plan()).tags).toEqual(['oar@1.0.1']);
});

import { describe, expect, test } from 'vitest';
import { json } from '../support/sandbox';
import { manifest, skiff, Story, yard } from '../support/story';

const at = (name: string, version: string) => ({ [`packages/${name}/package.json`]: manifest(name, version) });
const changelog = (...sections: string[]) => ({
  'CHANGELOG.md': `# Changelog\n\n${sections.map((title) => `## ${title}\n\n- Work.\n`).join('\n')}`,
});

describe('a version with no tag', () => {
  const bumped = () =>
    yard({ oar: {}, keel: {} })
      .change('feat: deeper', 'packages/keel')
      .commit('Version Packages', { ...at('oar', '1.1.0'), ...at('keel', '1.1.0') });

  test('is released as it stands', async () => {
    const { tags, warnings } = await bumped().plan();
    expect([tags, warnings]).toEqual([['keel@1.1.0', 'oar@1.1.0'], []]);
  });

  test('also while its siblings are being tagged one by one', async () => {
    expect((await bumped().tag('oar@1.1.0').plan()).tags).toEqual(['keel@1.1.0']);
  });

  test('gets a warning if the changes call for more', async () => {
    const { tags, warnings, messages } = await skiff()
      .change('feat!: no oars')
      .commit('1.4.3', { 'package.json': manifest('skiff', '1.4.3') })
      .plan();
    expect([tags, warnings, messages]).toEqual([
      ['v1.4.3'],
      ['doubtful-bump'],
      expect.stringContaining('major release: "feat!: no oars"'),
    ]);
  });

  test('was released if its commit has other tags and work has gone on', async () => {
    const story = bumped().tag('oar@1.1.0').change('docs: a map');
    expect(await story.plan()).toMatchObject({ tags: [], warnings: ['missing-tag'] });
    expect(await story.change('fix: a leak', 'packages/keel').plan()).toMatchObject({
      tags: ['keel@1.1.1'],
      notes: ['a leak'],
    });
  });

  test('also if the package has moved since', async () => {
    expect((await bumped().tag('oar@1.1.0').move('packages/keel', 'libs/keel').plan()).tags).toEqual([]);
  });

  test('was released if later releases followed its release commit, but not a bump in passing', async () => {
    const after = (subject: string) =>
      yard({ oar: {}, keel: {} })
        .commit(subject, at('keel', '2.0.0'))
        .commit('oar 1.0.1', at('oar', '1.0.1'))
        .tag('oar@1.0.1')
        .change('docs: a map');
    expect((await after('Release keel 2.0.0').plan()).tags).toEqual([]);
    expect((await after('feat!: a deeper keel').plan()).tags).toEqual(['keel@2.0.0']);
  });

  test('was released if a tag of another name has it', async () => {
    const story = new Story()
      .commit('chore: start', { ...at('oar', '0.4.0'), ...at('keel', '0.4.0') })
      .tag('v0.4.0')
      .change('fix: a leak', 'packages/oar');
    expect((await story.plan({ config: { packages: [{ path: 'packages/*' }] } })).tags).toEqual(['oar@0.4.1']);
  });

  test("was released if release-please's manifest has it, unless its pull request was just merged", async () => {
    const files = (version: string) => ({
      'package.json': manifest('skiff', version),
      '.release-please-manifest.json': json({ '.': version }),
    });
    const story = new Story().commit('chore: start', files('1.4.2')).change('fix: a leak');
    expect((await story.plan()).tags).toEqual(['v1.4.3']);
    expect((await story.commit('chore(main): release 1.4.3', files('1.4.3')).plan()).tags).toEqual(['v1.4.3']);
  });

  test("keeps its section's work out of a later version's notes", async () => {
    const story = skiff(changelog('1.4.2'))
      .change('feat: a mast')
      .commit('1.5.0', { 'package.json': manifest('skiff', '1.5.0'), ...changelog('1.5.0', '1.4.2') });
    const { notes, ledger } = await story.change('fix: the rudder').plan({ bump: '1.5.1' });
    expect([notes, ledger]).toEqual([['The rudder.'], expect.arrayContaining(['skiff shipped feat: a mast'])]);
  });

  test('is no obstacle to a next development version', async () => {
    const story = skiff().commit('feat: a sail', { 'package.json': manifest('skiff', '1.5.0') });
    expect(await story.plan({ config: { postRelease: '${nextPatch}-dev' } })).toMatchObject({
      tags: ['v1.5.0'],
      problems: [],
    });
  });
});

describe('a version that was withdrawn is never used again', () => {
  test.each(['1.4.2', '1.4.3'])('if the changelog yanks it, and the files have %s', async (version) => {
    const story = skiff().commit('chore: pull it', {
      'package.json': manifest('skiff', version),
      ...changelog('[1.4.3] - 2026-02-01 [YANKED]', '[1.4.2] - 2026-01-05'),
    });
    expect(await story.change('fix: a leak').plan()).toMatchObject({ tags: ['v1.4.4'], problems: [] });
    expect((await story.plan({ bump: '1.4.3' })).problems).toEqual(['version-withdrawn']);
  });

  test.each([
    ['retract v1.4.1', 'v1.4.2'],
    ['retract (\n\t[v1.4.1, v1.4.3] // broken\n)', 'v1.4.4'],
    ['retract (\n\tv1.4.0 // broken\n\tv1.4.1 // has only retractions\n)', 'v1.4.1'],
  ])('if go.mod has %j', async (line, tag) => {
    const story = new Story().commit('chore: start', { 'go.mod': 'module example.com/pump\n' }).tag('v1.4.0');
    expect(
      (await story.commit('fix: a leak', { 'go.mod': `module example.com/pump\n\n${line}\n` }).plan()).tags,
    ).toEqual([tag]);
  });
});

describe('a version that is named', () => {
  test("by a Go module's path is the next one", async () => {
    const story = new Story().commit('chore: start', { 'go.mod': 'module example.com/pump\n' }).tag('v1.4.0');
    expect(await story.commit('build: new path', { 'go.mod': 'module example.com/pump/v2\n' }).plan()).toMatchObject({
      tags: ['v2.0.0'],
      problems: [],
    });
  });

  test.each([
    '- From its changelog:\n\n  ## 7.0.0\n\n  It is faster.\n',
    'From its changelog:\n\n### 7.0.0\n\nIt is faster.\n',
  ])('inside the note %j is none', async (note) => {
    const story = skiff({ 'CHANGELOG.md': `# Changelog\n\n## 1.4.2\n\n${note}` });
    expect((await story.change('fix: a typo').plan()).tags).toEqual(['v1.4.3']);
  });

  test.each(['2.0.0-3', '2.0.0-nightly.3'])('by the heading %s is read whole', async (version) => {
    const { tags } = await skiff(changelog(`v${version}`), version)
      .change('fix: a typo')
      .plan();
    expect(tags).toEqual([`v${version.replace(/3$/, '4')}`]);
  });
});

describe('a tag that the scheme cannot read', () => {
  test('stops a release that would start again from nothing', async () => {
    const story = new Story().commit('chore: start').tag('v1.2.3.RELEASE').change('fix: a leak');
    expect((await story.plan({ config: { scheme: 'semver' } })).problems).toEqual(['unreadable-tag']);
  });

  test('gets a warning if it is higher and newer than the last release', async () => {
    expect((await skiff().change('feat: a').tag('v2.0.0_final').change('fix: a leak').plan()).warnings).toEqual([
      'unreadable-tag',
    ]);
  });
});

test('a version that was held back gets its tag when its package is named', async () => {
  const story = yard({ oar: {}, keel: {} })
    .commit('chore: bump versions', { ...at('oar', '1.1.0'), ...at('keel', '1.1.0') })
    .tag('oar@1.1.0')
    .change('docs: a map');
  expect((await story.plan({ packages: ['keel'] })).tags).toEqual(['keel@1.1.0']);
});

test('work after a finished release commit is named, since that release may only have lost its tag', async () => {
  const story = skiff().commit('Release 1.5.0', { 'package.json': manifest('skiff', '1.5.0'), ...changelog('1.5.0') });
  expect(await story.change('feat: a mast').plan()).toMatchObject({ tags: ['v1.5.0'], warnings: ['missing-tag'] });
});

test.each([
  ['1.4.3 [YANKED]', 'v1.4.4'],
  ['1.4.3 - 2026-01-05 - withdrawn', 'v1.4.4'],
  ['1.4.3 (yanked due to a leak)', 'v1.4.4'],
  ['1.4.3 - Handle yanked crates', 'v1.4.3'],
  ['1.4.3 - Yanked crates are skipped', 'v1.4.3'],
])('after the heading "%s", a fix gives %s', async (heading, tag) => {
  expect((await skiff(changelog(heading, '1.4.2')).change('fix: a leak').plan()).tags).toEqual([tag]);
});

test.each(['2.0.0 Beta 1', '2.0.0 (beta 1)', '2.0.0_beta1', '2.0.0-beta1', '2.0 Beta 1'])(
  'the heading "%s" does not make a pre-release stable',
  async (heading) => {
    const story = skiff(changelog(heading, '1.4.2'), '2.0.0-beta.1');
    expect((await story.change('fix: a leak').plan()).tags).toEqual(['v2.0.0-beta.2']);
  },
);

test("a break that sets a hotfix's version, in the hotfix's files, is not its squash", async () => {
  const story = skiff({ 'hull.js': '1' })
    .switch('1.4.x')
    .commit('fix: a leak', { 'hull.js': '2' })
    .commit('Release 1.4.3', { 'package.json': manifest('skiff', '1.4.3') })
    .tag('v1.4.3')
    .switch('main')
    .commit('feat!: a new hull', { 'hull.js': '3', 'package.json': manifest('skiff', '1.4.3') });
  expect((await story.plan()).tags).toEqual(['v2.0.0']);
});

test('an override of a commit is one of the merge that repeats it', async () => {
  const story = skiff().switch('oars').change('feat!: oops').switch('main');
  story.merge('oars', 'Merge pull request #3 from cy/oars\n\nfeat!: oops');
  const config = { commitOverrides: { [story.id('feat!: oops')]: 'fix: oops' } };
  expect((await story.plan({ config })).tags).toEqual(['v1.4.3']);
});

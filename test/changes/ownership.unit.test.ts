import { describe, expect, test } from 'vitest';
import { json } from '../support/sandbox';
import { manifest, skiff, Story, yard } from '../support/story';

const crate = (name: string, version: string, more = '') =>
  `[package]\nname = "${name}"\nversion = "${version}"\n${more}`;

describe('a private member', () => {
  test('is no part of the only package', async () => {
    const story = yard({ oar: {}, site: { private: true, version: '0.0.0' } }).change(
      'feat!: a new look',
      'packages/site',
    );
    const { tags, ledger, warnings } = await story.change('fix: a splinter', 'packages/oar').plan();
    expect([tags, ledger, warnings]).toEqual([
      ['oar@1.0.1'],
      ['oar counted fix: a splinter', '- no-package feat!: a new look'],
      [],
    ]);
  });

  test.each([
    ['site', {}, 'v1.4.3'],
    ['admin', { dependencies: { skiff: '*' } }, 'v1.4.3'],
    // The root package may well build this one into itself.
    ['admin', {}, 'v2.0.0'],
  ])('in %s with %j, below the root package, gives %s', async (dir, more, tag) => {
    const story = skiff({
      'package.json': manifest('skiff', '1.4.2', { workspaces: [dir] }),
      [`${dir}/package.json`]: manifest(dir, '0.0.0', { private: true, ...more }),
    });
    expect((await story.change('feat!: a new look', dir).change('fix: a leak').plan()).tags).toEqual([tag]);
  });

  test('is a part of a product that is private itself', async () => {
    const story = skiff({
      'package.json': manifest('shop', '1.4.2', { private: true, workspaces: ['apps/*'] }),
      'apps/site/package.json': manifest('site', undefined, { private: true }),
    });
    expect((await story.change('feat: a basket', 'apps/site').plan()).tags).toEqual(['v1.5.0']);
  });

  test('counts for the packages that ship it, through other private ones too', async () => {
    const hidden = { private: true, version: undefined };
    const story = yard({
      app: { dependencies: { glue: '*' } },
      keel: {},
      glue: { ...hidden, dependencies: { util: '*' } },
      util: hidden,
    });
    const { tags, why } = await story.change('fix: a crash', 'packages/util').plan();
    expect([tags, why('fix: a crash')]).toEqual([
      ['app@1.0.1'],
      'it changes util, which the package ships; its type is fix',
    ]);
  });

  test('that is needed only for development may be bundled, so its fix gets a warning', async () => {
    const story = yard({ app: { devDependencies: { util: '*' } }, keel: {}, util: { private: true } });
    const { tags, warnings } = await story.change('fix: a crash', 'packages/util').plan();
    expect([tags, warnings]).toEqual([[], ['uncounted-changes']]);
  });
});

describe('a shared table counts for those that inherit from it', () => {
  test('in Cargo', async () => {
    const root = (rope: string) =>
      `[workspace]\nmembers = ["oar", "keel"]\n\n[workspace.dependencies]\ntar = "1"\n\n[workspace.dependencies.rope]\nversion = "${rope}"\n`;
    const story = new Story()
      .commit('chore: start', {
        'Cargo.toml': root('1'),
        'oar/Cargo.toml': crate('oar', '1.0.0', '[dependencies]\nrope.workspace = true\n'),
        'keel/Cargo.toml': crate(
          'keel',
          '2.0.0',
          '[dependencies]\ntar.workspace = true\n[dev-dependencies]\nrope.workspace = true\n',
        ),
      })
      .tag('oar-v1.0.0', 'keel-v2.0.0');
    expect((await story.commit('fix(deps): take rope 2', { 'Cargo.toml': root('2') }).plan()).tags).toEqual([
      'oar-v1.0.1',
    ]);
  });

  test('is only a patch for the others if the commit is about one package', async () => {
    const catalog = (rope: string) => ({ 'pnpm-workspace.yaml': `catalog:\n  rope: ${rope}\n` });
    const uses = { dependencies: { rope: 'catalog:' } };
    const story = yard({ oar: uses, keel: uses }, catalog('^1.0.0'));
    const { tags } = await story.commit('feat!: a blade', { ...catalog('^1.0.1'), 'packages/oar/a.js': '' }).plan();
    expect(tags).toEqual(['keel@1.0.1', 'oar@2.0.0']);
  });

  test('in a catalog', async () => {
    const catalog = (rope: string) => ({ 'pnpm-workspace.yaml': `catalog:\n  rope: ${rope}\n` });
    const story = yard({ oar: { dependencies: { rope: 'catalog:' } }, keel: {} }, catalog('^1.0.0'));
    expect((await story.commit('fix: take rope 2', catalog('^2.0.0')).plan()).tags).toEqual(['oar@1.0.1']);
  });
});

describe('what counts for no package is named', () => {
  test('if it declares a break in any file that is not internal', async () => {
    const story = yard({ oar: {}, keel: {} }).commit('feat!: a new wire format', { 'openapi.yaml': '2' });
    expect((await story.change('fix: a splinter', 'packages/oar').plan()).warnings).toEqual(['uncounted-changes']);
  });

  test('if its member is not checked out', async () => {
    const story = yard({ oar: {}, keel: {}, rope: { private: true } }).commit('feat: hemp', {
      'packages/rope/a.txt': '',
    });
    const { warnings } = await story.change('fix: a splinter', 'packages/oar').plan({ sparse: ['packages/rope'] });
    expect(warnings).toContain('uncounted-changes');
  });
});

describe("beside the package that has the repository's tags", () => {
  const beside = (dir: string, more = {}) =>
    new Story()
      .commit('chore: start', {
        'package.json': json({ private: true, workspaces: ['packages/*'] }),
        'packages/cli/package.json': manifest('cli', '1.0.0', more),
        [`packages/${dir}/package.json`]: manifest(dir, '0.0.0', { private: true }),
      })
      .tag('v1.0.0')
      .change('feat: dark mode', `packages/${dir}`)
      .change('fix: a leak', 'packages/cli');

  test.each([
    ['ui', { scripts: { build: 'cp -r ../ui/dist dist' } }, ['v1.1.0'], []],
    ['ui', {}, ['v1.0.1'], ['uncounted-changes']],
    ['website', {}, ['v1.0.1'], []],
  ])('a private %s, with %j, gives %j and the warnings %j', async (dir, more, tags, warnings) => {
    expect(await beside(dir, more).plan()).toMatchObject({ tags, warnings });
  });

  test('a private site needs no workspace to be apart', async () => {
    const story = skiff({ 'website/package.json': manifest('site', '0.0.0', { private: true }) });
    expect((await story.change('feat!: a new look', 'website').change('fix: a leak').plan()).tags).toEqual(['v1.4.3']);
  });
});

test('a private library that has moved keeps its commits for those that ship it', async () => {
  const story = yard({ oar: { dependencies: { glue: '*' } }, keel: {}, glue: { private: true } });
  story.change('feat: stickier', 'packages/glue').move('packages/glue', 'libs/glue');
  expect((await story.plan()).tags).toEqual(['oar@1.1.0']);
});

describe('a package that has moved', () => {
  test('into the folder that another one left keeps its own commits', async () => {
    const story = yard({ oar: {}, keel: {} })
      .change('feat!: a blade', 'packages/oar')
      .change('fix: tar', 'packages/keel');
    story.commit('chore: move', {
      'packages/oar/package.json': null,
      'packages/oar/src/1.js': null,
      'packages/keel/package.json': manifest('oar', '1.0.0'),
      'libs/keel/package.json': manifest('keel', '1.0.0'),
    });
    expect((await story.plan()).tags.sort()).toEqual(['keel@1.0.1', 'oar@2.0.0']);
  });

  test('keeps the commits of its old folders', async () => {
    const story = yard({ oar: {}, keel: {} }).change('feat!: a blade', 'packages/oar').move('packages/oar', 'libs/oar');
    const { tags, notes } = await story
      .change('fix: a splinter', 'libs/oar')
      .move('libs/oar', 'libs/paddle')
      .move('packages/keel', 'libs/keel')
      .plan();
    expect([tags, notes]).toEqual([['oar@2.0.0'], ['a blade', 'a splinter']]);
  });

  test('does not get those of a package that takes its old place', async () => {
    const story = yard({ oar: {}, keel: {} })
      .change('fix: a splinter', 'packages/oar')
      .move('packages/oar', 'libs/oar');
    const { tags } = await story.move('packages/keel', 'packages/oar').change('feat: deeper', 'packages/oar').plan();
    expect(tags.sort()).toEqual(['keel@1.1.0', 'oar@1.0.1']);
  });
});

describe('a commit with no files', () => {
  test('that merges belongs to the packages whose commits it brings', async () => {
    const story = skiff({
      'package.json': manifest('skiff', '1.4.2', { workspaces: ['oar'] }),
      'oar/package.json': manifest('oar', '0.3.0'),
    }).tag('oar@0.3.0');
    story
      .switch('topic')
      .change('wip', 'oar')
      .switch('main')
      .merge('topic', 'Merge pull request #7 from ann/topic\n\nfeat: a grip');
    expect((await story.plan({ changed: true })).tags).toEqual(['oar@0.4.0']);
  });

  test('goes by its scope, and is named if that is no package', async () => {
    const story = yard({ oar: {}, keel: {} }).commit('chore(oar): call it three\n\nRelease-As: 3.0.0');
    expect((await story.plan()).tags).toEqual(['oar@3.0.0']);
    expect((await story.commit('chore: call it four\n\nRelease-As: 4.0.0').plan()).warnings).toEqual([
      'uncounted-changes',
    ]);
  });
});

describe('imported history is not counted', () => {
  const imported = () =>
    skiff().switch('parser', { isOrphan: true }).change('feat!: a new parser', 'vendor').switch('main').merge('parser');

  test('when it is first merged', async () => {
    const { tags, why } = await imported().change('fix: a leak').plan();
    expect([tags, why('feat!: a new parser')]).toEqual([['v1.4.3'], expect.stringContaining('another repository')]);
  });

  test('or when more of it is pulled after a release', async () => {
    const story = imported()
      .commit('1.4.3', { 'package.json': manifest('skiff', '1.4.3') })
      .tag('v1.4.3');
    story
      .switch('parser')
      .change('feat!: a newer parser', 'vendor')
      .switch('main')
      .merge('parser')
      .change('fix: a leak');
    expect((await story.plan()).tags).toEqual(['v1.4.4']);
  });

  test('but the history that has the releases is, from whichever side it was merged', async () => {
    const story = skiff()
      .change('feat: a sail')
      .switch('new', { isOrphan: true })
      .commit('Initial commit', { 'notes.json': json({}) })
      .merge('main');
    expect((await story.plan()).notes).toEqual(['a sail']);
  });
});

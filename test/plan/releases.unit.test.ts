import { describe, expect, test } from 'vitest';
import { checkReleasedTree, readReleasedTree } from '../../source/checks/released-tree';
import { editsOf } from '../../source/plan/plan';
import { defaultChoices, planRelease } from '../../source/plan/plan-release';
import { json } from '../support/sandbox';
import { manifest, skiff, Story, yard } from '../support/story';

describe('the planner', () => {
  test.each([
    ['dependencies', ['hull@1.0.1', 'oar@2.0.0']],
    ['devDependencies', ['oar@2.0.0']],
  ])('moves a pin under %s, and releases %j', async (field, expected) => {
    const { tags, files } = await yard({ oar: {}, hull: { [field]: { oar: '^1.0.0' } } })
      .change('feat!: a blade', 'packages/oar')
      .plan();
    expect([tags, files['packages/hull/package.json']]).toEqual([expected, expect.stringContaining('^2.0.0')]);
  });

  test('deletes a change file in a stable release, and keeps it through a pre-release', async () => {
    const story = skiff().commit('chore: note it', { '.changeset/a.md': '---\nskiff: minor\n---\n\nA sail.\n' });
    expect((await story.plan()).files['.changeset/a.md']).toBeNull();
    expect(await story.plan({ config: { preid: 'rc' } })).toMatchObject({
      tags: ['v1.5.0-rc.0'],
      files: expect.not.objectContaining({ '.changeset/a.md': null }),
    });
  });

  test('takes the members of a Melos repository for a workspace', async () => {
    const pubspec = (name: string, more = '') => ({
      [`packages/${name}/pubspec.yaml`]: `name: ${name}\nversion: 1.4.0\n${more}`,
    });
    const story = new Story().commit('chore: start', {
      'melos.yaml': 'packages:\n  - packages/*\n',
      ...pubspec('oar'),
      ...pubspec('boat', 'dependencies:\n  oar: ^1.4.0\n'),
    });
    expect((await story.tag('oar-v1.4.0', 'boat-v1.4.0').change('feat!: a blade', 'packages/oar').plan()).tags).toEqual(
      ['boat-v1.4.1', 'oar-v2.0.0'],
    );
  });
});

describe('the checks', () => {
  test('refuse a plan after which the manifest would not have the version', async () => {
    const context = await skiff().change('fix: a leak').context();
    const draft = await planRelease(context, defaultChoices(context), []);
    editsOf(draft.plan)[0].after = manifest('skiff', '9.9.9');
    expect(checkReleasedTree(draft, await readReleasedTree(draft)).problems).toMatchObject([
      { code: 'edit-breaks-file' },
    ]);
  });

  test.each([
    ['release/2026.03', []],
    ['release-42', []],
    ['release/1.4', ['outside-range']],
    ['release/2.0', ['outside-range']],
  ])('give a feature on %s the problems %j', async (branch, problems) => {
    expect(await skiff().switch(branch).change('feat: a sail').plan()).toMatchObject({ tags: ['v1.5.0'], problems });
  });

  test('say so if the member that was named takes others along', async () => {
    const files = {
      'package.json': json({ private: true, workspaces: ['*'] }),
      'keel/package.json': manifest('keel', '0.4.0'),
      'mast/package.json': manifest('mast', '0.4.0'),
    };
    const { warnings, messages } = await new Story()
      .commit('chore: start', files)
      .tag('v0.4.0')
      .change('fix: a leak', 'mast')
      .plan({ packages: ['mast'] });
    expect([warnings, messages]).toEqual([['shared-version'], expect.stringContaining('with keel')]);
  });
});

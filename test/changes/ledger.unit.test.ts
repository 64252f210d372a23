import { describe, expect, test } from 'vitest';
import { withOverrides } from '../../source/operations/read-context';
import { manifest, skiff, yard } from '../support/story';

describe('each commit has one outcome, with the line that decided', () => {
  test('counted, no-bump, reverted and ignored', async () => {
    const story = skiff()
      .change('feat: a sail')
      .change('docs: a map')
      .change('fix: a leak')
      .revert('feat: a sail')
      .change('feat!: a new look', 'site');
    const { tags, ledger, why } = await story.plan({ config: { ignoreChanges: ['site'] } });
    expect([tags, ledger]).toEqual([
      ['v1.4.3'],
      [
        'skiff ignored feat!: a new look',
        'skiff reverted Revert "feat: a sail"',
        'skiff counted fix: a leak',
        'skiff no-bump docs: a map',
        'skiff reverted feat: a sail',
      ],
    ]);
    expect([why('docs: a map'), why('feat!: a new look')]).toEqual([
      'its type is docs',
      expect.stringContaining('ignoreChanges'),
    ]);
  });

  test.each([
    [
      'Land it (#7)\n\n* fix: a\n\n* feat: b\n\nBREAKING CHANGE: oars are gone',
      '2.0.0',
      'its body says "BREAKING CHANGE: oars are gone"',
    ],
    ['Land it (#7)\n\n* fix: a\n* feat: b', '1.5.0', 'its body has "feat: b"'],
    ['[BREAKING CHANGE] Rename the oars', '2.0.0', 'its subject marks it as breaking'],
    ['BREAKING: rename the oars', '2.0.0', 'its subject marks it as breaking'],
    ['fix: [breaking] rename the oars', '2.0.0', 'its subject marks it as breaking'],
    ['feat(api)!：删除旧接口', '2.0.0', 'its subject marks it as breaking'],
    ['feat（界面）：新的帆', '1.5.0', 'its type is feat'],
    ['Breaking down the parser', '1.4.3', 'a guess: commits with no conventional type count as a patch'],
    ['docs: a map [bump: minor]', '1.5.0', 'it says "bump: minor"'],
  ])('%j gives %s', async (message, version, reason) => {
    const { tags, why } = await skiff().change(message).plan();
    expect([tags, why(message.split('\n')[0])]).toEqual([[`v${version}`], reason]);
  });

  test('a merge that repeats a breaking commit adds no second entry', async () => {
    const story = skiff().switch('rig').change('feat: a mast\n\nBREAKING CHANGE: no old sail fits').switch('main');
    const { notes, tags } = await story.merge('rig', 'Merge pull request #5 from ann/rig\n\nfeat: a mast').plan();
    expect([tags, notes.filter((note) => note.includes('a mast'))]).toEqual([['v2.0.0'], [expect.any(String)]]);
  });

  test('a change file has a row of its own, and stands for the commit that added it', async () => {
    const story = skiff().commit('Sew it', {
      '.changeset/a.md': '---\nskiff: minor\n---\n\nA new sail.\n',
      'sail.js': '',
    });
    const { ledger, why } = await story.plan();
    expect([ledger, why('Sew it')]).toEqual([
      ['skiff counted A new sail.', 'skiff no-bump Sew it'],
      'it is described by .changeset/a.md',
    ]);
  });
});

describe('what has shipped', () => {
  const hotfixed = () =>
    skiff()
      .switch('1.4.x')
      .commit('fix: update rope', { 'package.json': manifest('skiff', '1.4.2', { dependencies: { rope: '2' } }) })
      .commit('chore(release): 1.4.3', { 'package.json': manifest('skiff', '1.4.3', { dependencies: { rope: '2' } }) })
      .tag('v1.4.3')
      .switch('main');

  test('a break that changes the same files as a hotfix is no copy of it', async () => {
    const story = hotfixed().commit('feat!: require Node 22', {
      'package.json': manifest('skiff', '1.4.2', { engines: {} }),
    });
    expect((await story.plan()).tags).toEqual(['v2.0.0']);
  });

  test('a squash that brings the version has shipped, whatever its title', async () => {
    const { tags, ledger } = await hotfixed().squash('1.4.x', 'Add the hotfix').change('fix: the lid').plan();
    expect([tags, ledger]).toEqual([['v1.4.4'], ['skiff counted fix: the lid', 'skiff shipped Add the hotfix']]);
  });

  test('so has a cherry-pick, and the merge that brings only that', async () => {
    const story = hotfixed().switch('port').cherryPick('fix: update rope').switch('main');
    const { tags, why } = await story.merge('port', 'Merge pull request #3 from ann/port\n\nfeat: port it').plan();
    expect([tags, why('fix: update rope'), why('feat: port it')]).toEqual([
      [],
      expect.stringMatching(/^v1\.4\.3 has its copy/),
      'all that it merges has been released',
    ]);
  });

  test('a copy of its own ancestor is a change again', async () => {
    const fixed = skiff().change('fix: the lid').switch('side').change('fix: the rim').tag('v1.4.3').switch('main');
    const { notes } = await fixed
      .commit('chore: take the lid off', { 'src/1.js': null })
      .cherryPick('fix: the lid')
      .plan();
    expect(notes).toEqual(['the lid']);
  });

  test('a hotfix of the same series is stepped over, also from a topic branch', async () => {
    const { tags, warnings } = await hotfixed().switch('try-it').change('fix: the lid').plan();
    expect([tags, warnings]).toEqual([['v1.4.4'], ['topic-branch', 'missing-changes']]);
  });

  test('a number that another branch has taken is stepped over by a named bump too', async () => {
    const story = skiff().switch('next').change('feat: a sail').tag('v1.5.0').switch('main').change('fix: the lid');
    expect((await story.plan({ bump: 'minor' })).tags).toEqual(['v1.6.0']);
  });

  test('a squash that lists a released commit again gets a warning', async () => {
    const story = skiff()
      .switch('rig')
      .change('feat: a taller mast')
      .change('fix: the rope')
      .switch('main')
      .cherryPick('feat: a taller mast');
    story.commit('chore(release): 1.5.0', { 'package.json': manifest('skiff', '1.5.0') }).tag('v1.5.0');
    const { warnings, messages } = await story
      .squash('rig', 'Land the rig (#4)\n\n* feat: a taller mast\n* fix: the rope')
      .plan();
    expect([warnings, messages]).toEqual([['repeated-change'], expect.stringContaining('a taller mast')]);
  });
});

describe('commitOverrides', () => {
  const story = () => skiff().change('feat!: a typo (#12)').change('Polish the brass');
  const id = (subject: string) => story().id(subject).slice(0, 7);

  test('reads a commit as another message, or leaves it out', async () => {
    const commitOverrides = {
      [id('feat!: a typo (#12)').toUpperCase()]: 'fix: a dimmer',
      [id('Polish the brass')]: false,
    };
    const { tags, notes, ledger, warnings, why } = await story().plan({ config: { commitOverrides } });
    expect([tags, notes, warnings]).toEqual([['v1.4.3'], ['a dimmer'], []]);
    expect(ledger).toEqual(['skiff ignored Polish the brass', 'skiff counted feat!: a typo (#12)']);
    expect(why('feat!: a typo (#12)')).toBe('"commitOverrides" reads it as "fix: a dimmer"; its type is fix');
  });

  test('warns of an id that matches no commit, but not of one that has been released', async () => {
    const { warnings, messages } = await story().plan({
      config: { commitOverrides: { [id('chore: start')]: false, abcdef0: false } },
    });
    expect([warnings, messages]).toEqual([['unmatched-override'], expect.stringMatching(/names abcdef0, which/)]);
  });

  test.each([
    [{ abc: false }, 'at least 7'],
    [{ abcdef0: true }, 'it should be false or a string'],
    [{ abcdef0: ' ' }, 'must not be empty'],
    [['abcdef0'], 'commitOverrides'],
    ['abcdef0', 'it should be an object'],
  ])('%j is refused', async (commitOverrides, text) => {
    await expect(story().plan({ config: { commitOverrides } })).rejects.toThrow(text);
  });

  test('can be given again for a context that has been read', async () => {
    const context = await withOverrides(await story().context(), { [id('feat!: a typo (#12)')]: false });
    expect([...context.histories.of.values()][0].changes.map(({ description }) => description)).toEqual([
      'Polish the brass',
    ]);
  });
});

describe('what is left out is named', () => {
  const boat = () =>
    skiff({
      'package.json': manifest('skiff', '1.4.2', { workspaces: ['oar'] }),
      'oar/package.json': manifest('oar', '0.3.0'),
    }).tag('oar@0.3.0');

  test("a member's fix waits while --yes releases only the root", async () => {
    const story = boat().change('fix: the grip', 'oar').change('fix: the lid');
    const { tags, ledger, warnings, messages } = await story.plan();
    expect([tags, ledger, warnings]).toEqual([
      ['v1.4.3'],
      ['skiff counted fix: the lid', 'oar waiting fix: the grip'],
      ['uncounted-changes'],
    ]);
    expect(messages).toBe('Not released: "fix: the grip" in oar.');
    expect((await story.plan({ packages: ['skiff'] })).warnings).toEqual([]);
    expect((await story.plan({ changed: true })).warnings).toEqual([]);
  });

  test('a fix to code outside every member may be lost, and one to settings or a script is not', async () => {
    const story = yard({ oar: {}, keel: {} }).commit('fix: lint', { 'eslint.config.js': '', 'scripts/lint.js': '' });
    expect((await story.plan()).warnings).toEqual([]);
    const { ledger, warnings } = await story.change('fix: the glue', 'shared').plan();
    expect([ledger, warnings]).toEqual([
      ['- no-package fix: the glue', '- no-package fix: lint'],
      ['uncounted-changes'],
    ]);
  });

  test("a member that is not checked out keeps its commits from the root's release", async () => {
    const { tags, why, warnings } = await boat()
      .change('feat!: the grip', 'oar')
      .change('fix: the lid')
      .plan({ sparse: ['oar/'] });
    expect([tags, why('feat!: the grip'), warnings]).toEqual([
      ['v1.4.3'],
      expect.stringContaining('not checked out'),
      ['uncounted-changes'],
    ]);
  });

  test('so is a changelog that is not checked out', async () => {
    const { warnings } = await skiff({ 'docs/CHANGELOG.md': '## Unreleased\n\n### Removed\n\n- Oars.\n' })
      .change('fix: a')
      .plan({ sparse: ['docs/'] });
    expect(warnings).toEqual(['unread-file']);
  });
});

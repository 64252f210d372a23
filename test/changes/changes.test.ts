import { describe, expect, test } from 'vitest';
import { recommend } from '../../source/changes/bump';
import { schemes } from '../../source/version/schemes';
import { createRepo, lantern } from '../support/repo';
import { changesOfCommits } from '../support/story';

const changesIn = (...messages: string[]) =>
  changesOfCommits(
    messages.map((message, index) => ({ oid: String(index).repeat(40), parents: ['p'], message, files: [] })),
    {},
  );

describe('the recommended bump', () => {
  test.each([
    ['feat(ui): add a dimmer', 'minor'],
    ['fix: seal lid\n\nBREAKING CHANGE: it no longer opens', 'major'],
    ['fix: seal lid\n\nbreaking changes are not expected', 'patch'],
    ['docs: explain the wick [bump:minor]', 'minor'],
    ['Polish the glass', 'patch'],
    ['Bump wick to 2.0.1', 'patch'],
    ['refactor: move the wick', undefined],
    ['[maven-release-plugin] prepare for next development iteration', undefined],
    ['Increment version number to 2.3.0.9000', undefined],
  ])('for %j is %s', (message, level) => {
    expect(recommend(changesIn(message), schemes.semver.parse('2.3.0')).level).toBe(level);
  });

  test('for a breaking change is major, and below 1.0.0 minor, with the reason', async () => {
    const release = async (version: string) => {
      const repo = createRepo({ VERSION: `${version}\n` })
        .tag(`v${version}`)
        .commit('fix(store)!: drop old index');
      return (await repo.run('--dry-run')).output;
    };
    expect(await release('2.3.0')).toContain('2.3.0 → 3.0.0');
    expect(await release('0.7.3')).toContain('0.7.3 → 0.8.0 (below 1.0.0 a breaking change is a minor release)');
  });
});

describe('the changes', () => {
  test('leave out a commit and its revert', async () => {
    const repo = createRepo({ VERSION: '1.4.2\n' }).tag('v1.4.2').commit('feat: add kettle', { kettle: '' });
    repo.git('revert', '--no-edit', 'HEAD');
    const [{ to, notes }] = (await repo.commit('fix: seal lid').release()).releases;
    expect(to).toBe('1.4.3');
    expect(notes).toMatch(/^### Fixes\n\n- seal lid \(\w{7}\)$/);
  });

  test("have one entry for a commit that its merge's body repeats", async () => {
    const repo = lantern();
    repo.git('switch', '--create', 'lid');
    repo.commit('fix: seal lid').git('switch', 'main');
    repo.git('merge', '--no-ff', 'lid', '--message', 'Merge pull request #7 from lid\n\nfix: seal lid');
    expect((await repo.release()).releases[0].notes.match(/lid/g)).toHaveLength(1);
  });

  test('of a squash are its bullets, unless its subject has a type', () => {
    const body = '\n\n* feat: add kettle\n* fix: seal lid';
    expect(changesIn(`Land ticket 88${body}`)).toMatchObject([
      { description: 'add kettle', level: 'minor' },
      { description: 'seal lid', level: 'patch' },
    ]);
    expect(changesIn(`fix: tidy the kitchen${body}`)).toMatchObject([
      { description: 'tidy the kitchen', level: 'patch' },
    ]);
  });
});

import { describe, expect, test } from 'vitest';
import { createRepo } from '../support/repo';

/** Each step is a commit's message and the version that it was released as. */
function released(first: string, ...steps: [string, string][]) {
  const repo = createRepo({ 'skiff.go': '' }).tag(`v${first}`);
  for (const [message, version] of steps) repo.commit(message).tag(`v${version}`);
  return repo;
}
const plan = async (repo, ...args: string[]) => JSON.parse((await repo.run(...args, '--dry-run', '--json')).stdout);
const next = async (repo) => (await plan(repo)).releases[0];

describe('plain commits', () => {
  test('make a minor release where additions did before, unless the config keeps the fixed rule', async () => {
    const repo = released('1.0.0', ['Add a deck', '1.1.0'], ['Fix the deck', '1.1.1'], ['Add oars', '1.2.0']);
    repo.commit('Add a mast');
    expect(await next(repo)).toMatchObject({
      to: '1.3.0',
      reason: 'a guess: "minor for any addition" was right for 3 of the last 3 such releases',
    });
    expect((await next(repo.configure({ learn: false }))).to).toBe('1.2.1');
    expect((await next(repo.configure({ defaultBump: 'patch' }))).to).toBe('1.2.1');
  });

  test('are grouped, and count for nothing new if they touch only CI, tests or the README', async () => {
    const repo = released('1.0.0')
      .commit('Add Node 22', { '.github/workflows/ci.yml': '' })
      .commit('Add a case', { 'test/hull_test.go': '' })
      .commit('Add a picture', { 'README.md': '' })
      .commit('Add a mast', { 'mast.go': '' })
      .commit('Fix the leak', { 'hull.go': '' });
    for (const name of ['rope', 'tar', 'nails']) repo.commit(`Bump ${name} from 1.0 to 1.1`, { 'go.sum': name });
    const { to, notes } = await next(repo);
    expect(to).toBe('1.0.1');
    expect(notes.replace(/ \(\w{7}\)/g, '')).toBe(
      '### Features\n\n- Add a mast\n\n### Fixes\n\n- Fix the leak\n\n### Dependencies\n\n- Update dependencies (3 commits)',
    );
    expect((await next(repo.commit('Support oars', { 'oars.go': '' }))).to).toBe('1.1.0');
  });

  test('that sound breaking give a warning, and no major release', async () => {
    const repo = released('1.0.0').commit('Drop support for Go 1.20');
    expect(await plan(repo)).toMatchObject({
      releases: [{ to: '1.0.1' }],
      warnings: ['"Drop support for Go 1.20" may break users. If so, ask for a major release.'],
    });
    expect((await plan(repo, 'patch')).warnings).toEqual([]);
  });
});

test('below 1.0.0 a feature is a patch release where it was before', async () => {
  const repo = released('0.3.0', ['feat: a', '0.3.1'], ['feat: b', '0.3.2']).commit('feat: c');
  expect((await next(repo)).to).toBe('0.3.3');
  expect((await next(repo.commit('feat!: d'))).to).toBe('0.4.0');
});

test('Release-As names the version, and one that cannot be followed is reported', async () => {
  expect((await next(released('0.9.0').commit('chore: settle\n\nRelease-As: 1.0.0'))).to).toBe('1.0.0');
  const { releases, warnings } = await plan(released('1.2.0').commit('fix: a\n\nRelease-As: 1.1.0'));
  expect([releases[0].to, warnings]).toEqual(['1.2.1', [expect.stringContaining('Release-As: 1.1.0')]]);
});

test('a finished section names the version, with a warning if commits call for more', async () => {
  const repo = released('8.0.0').commit('Rigging', {
    'CHANGELOG.md': '## 8.1.0\n\n- A mast.\n\n## 8.0.0\n\n- A deck.\n',
  });
  expect(await plan(repo)).toMatchObject({ releases: [{ to: '8.1.0' }], warnings: [] });
  expect((await plan(repo.commit('feat!: no oars'))).warnings).toEqual([expect.stringContaining('call for a major')]);
});

test('a change file stands for the commits of its pull request', async () => {
  const repo = createRepo({ 'package.json': '{ "name": "skiff", "version": "1.0.0" }\n' }).tag('v1.0.0');
  repo.git('switch', '--create', 'plug');
  repo.commit('fix: plug it').commit('Note it', { '.changeset/sea.md': '---\nskiff: patch\n---\n\nIt is dry.\n' });
  repo.git('switch', 'main');
  repo.git('merge', '--no-ff', 'plug', '--message', 'Merge pull request #7 from yard/plug\n\nfix: no leaks');
  expect((await next(repo.commit('fix: sand the deck'))).notes).toMatch(
    /^### Fixes\n\n- It is dry\.\n- sand the deck \(\w{7}\)$/,
  );
});

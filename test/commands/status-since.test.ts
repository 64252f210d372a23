import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { wordsOf } from '../support/manual';
import { boatyard } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json, temporaryDir } from '../support/sandbox';

const onBranch = (repo: Repo) => (repo.git('switch', '--create', 'topic'), repo);
const onMain = (repo: Repo, work: () => unknown) => (repo.git('switch', 'main'), work(), repo.git('switch', 'topic'));
const since = (repo: Repo, ...args: string[]) => repo.run('status', '--since', 'main', '--json', ...args);
const required = (repo: Repo) => since(repo, '--require-change');
const versionsOf = ({ json }) => json.packages.map(({ name, next }) => `${name} ${next}`);
const subjectsOf = ({ json }) => json.changes.map(({ subject }) => subject);

/** As GitHub's job for a pull request: detached at a merge that no branch has, with only origin's branches. */
function pullRequestJob(repo: Repo, base = 'main') {
  const job = repo.clone();
  job.git('checkout', '--detach', `origin/${base}`);
  job.git('merge', '--no-ff', '--message', `Merge ${repo.head()} into ${job.head()}`, 'origin/topic');
  job.git('branch', '--delete', '--force', 'topic');
  Object.assign(job.env, { CI: 'true', GITHUB_ACTIONS: 'true', GITHUB_HEAD_REF: 'topic', GITHUB_BASE_REF: base });
  return job;
}

describe('--since', () => {
  test("shows only the branch's changes, and a version that counts those of the base too", async () => {
    const repo = onBranch(lantern()).commit('fix: trim the wick', { 'wick.js': '' });
    for (const place of [repo, pullRequestJob(repo)]) {
      const result = await since(place);
      expect([versionsOf(result), subjectsOf(result)]).toEqual([['lantern 1.5.0'], ['fix: trim the wick']]);
      expect([result.code, result.json.warnings]).toEqual([0, []]);
    }
  });

  test('counts what the base has released since the branch began, and writes nothing', async () => {
    const repo = onBranch(lantern()).commit('fix: trim the wick', { 'wick.js': '' });
    onMain(repo, () =>
      repo.commit('2.0.0', { 'package.json': json({ name: 'lantern', version: '2.0.0' }) }).tag('v2.0.0'),
    );
    const state = () => [repo.snapshot(), readdirSync(repo.path('.git'), { recursive: true })];
    const before = state();
    const result = await since(repo);
    expect([versionsOf(result), subjectsOf(result)]).toEqual([['lantern 2.0.1'], ['fix: trim the wick']]);
    expect([result.json.warnings, state()]).toEqual([[], before]);
  });

  test('says so if a conflict keeps the base from being counted', async () => {
    const repo = onBranch(lantern()).commit('fix: dim less', { 'dimmer.js': 'less' });
    onMain(repo, () => repo.commit('feat!: dim more', { 'dimmer.js': 'more' }));
    const result = await since(repo);
    expect([versionsOf(result), result.json.diagnostics]).toMatchObject([
      ['lantern 1.5.0'],
      [{ code: 'unmerged-base' }],
    ]);
  });

  test("gives the versions of the base's channel, also if the base is named by its commit", async () => {
    const repo = lantern().configure({ branches: ['main', { name: 'beta', prerelease: true }] });
    repo.git('branch', 'beta');
    const job = pullRequestJob(onBranch(repo).commit('fix: trim the wick', { 'wick.js': '' }), 'beta');
    for (const ref of ['beta', 'origin/beta', 'HEAD^'])
      expect(versionsOf(await job.run('status', '--since', ref, '--json'))).toEqual(['lantern 1.5.0-beta.0']);
  });

  test('has the dependents that the branch releases, and no package that only the base has changed', async () => {
    const repo = boatyard().commit('feat: hoist it', { 'python/sail/hoist.py': '' });
    onBranch(repo).commit('feat!: shorten it', { 'packages/oar/blade.js': '' });
    expect(versionsOf(await since(repo))).toEqual(['hull 2.0.1', 'oar 2.0.0']);
  });

  test('takes tags and commits, also without system git', async () => {
    const repo = lantern().configure({ git: 'isomorphic' });
    const parent = repo.git('rev-parse', '--short', 'HEAD^');
    const counts = [];
    for (const ref of ['main', parent, 'v1.4.2'])
      counts.push(subjectsOf(await repo.run('status', '--since', ref, '--json')).length);
    expect(counts).toEqual([0, 1, 2]);
  });

  test('names a missing ref, and the fetch that it advises brings it', async () => {
    const job = onBranch(lantern()).commit('fix: trim the wick', { 'wick.js': '' }).clone('--single-branch');
    const { code, json } = await since(job);
    expect([code, json.problems[0].code]).toEqual([2, 'unknown-ref']);
    job.git(...wordsOf(/git (.*)/.exec(json.problems[0].fix)[1]));
    expect(subjectsOf(await since(job))).toEqual(['fix: trim the wick']);
  });

  test.each(['team', '../../config', '--all', 'main..HEAD'])('%s is no ref', async (ref) => {
    const repo = lantern();
    repo.git('branch', 'team/topic');
    expect((await repo.run('status', `--since=${ref}`, '--json')).codes).toEqual(['unknown-ref']);
  });

  test('refuses a shallow clone, with or without the base, and says how the job gets the history', async () => {
    const repo = onBranch(lantern()).commit('Trim the wick', { 'wick.js': '' });
    const [lacking, cut] = [repo.clone('--depth=1'), repo.clone('--depth=1', '--no-single-branch')];
    lacking.env.GITHUB_ACTIONS = cut.env.GITLAB_CI = 'true';
    expect([await required(lacking), await required(cut)]).toMatchObject([
      { code: 2, json: { problems: [{ code: 'unknown-ref', fix: expect.stringContaining('fetch-depth: 0') }] } },
      { code: 3, json: { problems: [{ code: 'shallow-history', fix: expect.stringContaining('GIT_DEPTH') }] } },
    ]);
  });

  test.each([[['--since', '']], [['--require-change']], [['--since', 'main', '--delivery']]])(
    '%j is bad usage',
    async (args) => expect((await lantern().run('status', ...args, '--json')).codes).toEqual(['bad-usage']),
  );
});

describe('--require-change', () => {
  /** Runs the command at the end of the fix. */
  async function mend(repo: Repo, { fix }) {
    const [program, ...args] = wordsOf(/: ((?:git|release-wizard) .*)/.exec(fix)[1]);
    if (program === 'git') repo.git(...args);
    else await repo.run(...args).then(() => repo.commit('Describe it'));
  }

  test.each([
    ['typed commits', {}, 'git commit'],
    ['change files', { '.changeset/README.md': '' }, 'release-wizard change'],
  ])('with %s, names each package, and a command that mends it', async (_, files, command) => {
    const repo = onBranch(boatyard().commit('chore: set up', files));
    repo.commit('Sand them', { 'packages/oar/blade.js': '', 'keel/lib.rs': '' });
    const { code, json } = await required(pullRequestJob(repo));
    expect([code, json.problems.map(({ message }) => message.split(' ')[0]).sort()]).toEqual([1, ['keel', 'oar']]);
    expect(json.problems[0]).toMatchObject({ code: 'undescribed-change', fix: expect.stringContaining(command) });
    await mend(repo, json.problems[0]);
    expect((await required(repo)).json.problems).toEqual([json.problems[1]]);
    await mend(repo, json.problems[1]);
    expect((await required(repo)).code).toBe(0);
  });

  const changelog = (coming: string, old: string) => ({
    'CHANGELOG.md': `# Changelog\n\n## Unreleased\n\n- A dimmer\n${coming}\n## 1.4.2\n\n- ${old}\n`,
  });
  const CHANGESETS = { '.changeset/dimmer.md': '---\n"lantern": minor\n---\n\nA dimmer\n' };
  const TOWNCRIER = { 'towncrier.toml': '[tool.towncrier]\ndirectory = "news"\n' };
  const code = { 'wick.js': '' };

  test.each([
    ['a typed commit', 0, {}, 'refactor: trim', code],
    ["only the base's typed commit", 1, {}, 'Trim', code],
    ['a changelog entry', 0, changelog('', 'Lit'), 'Trim', { ...code, ...changelog('- Trimmed\n', 'Lit') }],
    ['an edit of an old section', 1, changelog('', 'Lid'), 'Trim', { ...code, ...changelog('', 'Lit') }],
    ['tests, docs and CI alone', 0, CHANGESETS, 'Tidy', { 'test/a.js': '', 'README.md': '', '.github/a.yml': '' }],
    ['ignored files alone', 0, { '.releaserc.json': json({ ignoreChanges: ['wick.js'] }) }, 'Trim', code],
    ["a typed commit, and the base's change file", 1, CHANGESETS, 'fix: trim', code],
    [
      'a typed commit, where only change files count',
      1,
      { '.releaserc.json': json({ changeFilesOnly: true }) },
      'fix: trim',
      code,
    ],
    ['an empty change file', 0, CHANGESETS, 'Trim', { ...code, '.changeset/none.md': '---\n---\n' }],
    ['a typed commit, where news fragments are kept', 1, TOWNCRIER, 'fix: trim', code],
    ['a news fragment', 0, TOWNCRIER, 'Trim', { ...code, 'news/12.bugfix': 'Trimmed' }],
  ])('%s gives exit code %i', async (_, expected, before, subject, files) => {
    const result = await required(onBranch(lantern().commit('chore: set up', before)).commit(subject, files));
    expect(result.code, result.output).toBe(expected);
  });

  test('a release commit needs no change file, and the next branch does although none is left', async () => {
    const repo = onBranch(lantern().commit('Describe the dimmer', CHANGESETS));
    await repo.release('minor', '--no-tag', '--no-push');
    expect((await required(repo)).code).toBe(0);
    repo.tag('v1.5.0').git('branch', '--force', 'main');
    expect((await required(repo.commit('fix: trim', code))).code).toBe(1);
  });
});

describe('--format', () => {
  const ARGS = ['status', '--since', 'main', '--require-change', '--format'];
  const branch = () => onBranch(lantern()).commit('Trim <b>a | b</b> 100%', { 'wick, 1.js': '' });

  test("markdown prints only the summary, and keeps a commit's words as text", async () => {
    const repo = branch();
    const { code, stdout } = await repo.run(...ARGS, 'markdown');
    expect([code, stdout.split('\n')[0]]).toEqual([1, '### Versions after a merge into main']);
    expect(stdout).toContain('**Error:** lantern has changed');
    expect(stdout).toContain('| lantern | 1.4.2 | 1.5.0 |');
    expect(stdout).toContain(`| lantern | Trim &lt;b>a \\| b&lt;/b> 100% (${repo.head().slice(0, 7)}) | patch |`);
  });

  test("github annotates the changed file, and adds that summary to the job's", async () => {
    const repo = branch();
    repo.env.GITHUB_ACTIONS = 'true';
    const summary = (repo.env.GITHUB_STEP_SUMMARY = join(temporaryDir(), 'summary'));
    const { code, stdout } = await repo.run(...ARGS, 'github');
    expect([code, stdout.match(/^::\w+ .*?::\S+ \S+/gm)]).toEqual([
      1,
      ['::notice title=notice::Next: lantern', '::error file=wick%2C 1.js,title=undescribed-change::lantern has'],
    ]);
    expect(readFileSync(summary, 'utf8')).toBe((await repo.run(...ARGS, 'markdown')).stdout);
  });
});

describe('--require-change is not misled', () => {
  const withChangeFiles = () => lantern({ '.changeset/config.json': '{}' }).configure({ changeFilesOnly: true });
  const OLD = '---\n"lantern": minor\n---\n\nA wick.\n';

  test.each([
    ['src/history.ts', 1],
    ['security.go', 1],
    ['SECURITY.md', 0],
    ['README.de.md', 0],
    ['AUTHORS', 0],
  ])('by the name %s', async (path, code) => {
    expect((await required(onBranch(lantern()).commit('Trim it', { [path]: 'x' }))).code).toBe(code);
  });

  test('by a typed commit that changes only docs', async () => {
    const repo = onBranch(lantern()).commit('Rewrite it', { 'wick.js': '' }).commit('docs: typo', { 'README.md': '' });
    expect((await required(repo)).codes).toEqual(['undescribed-change']);
  });

  test('by an older change file that is renamed and wrapped anew', async () => {
    const repo = onBranch(withChangeFiles().commit('Note', { '.changeset/a.md': OLD }));
    repo.git('rm', '.changeset/a.md');
    repo.commit('Trim it', { 'wick.js': '', '.changeset/b.md': OLD.replace('A ', 'A\n') });
    expect((await required(repo)).codes).toEqual(['undescribed-change']);
  });

  test('by a dependency that a package inherits', async () => {
    const root = (serde) => ({
      'Cargo.toml': `[workspace]\nmembers = ["oar"]\n[workspace.dependencies]\nserde = "${serde}"\n`,
    });
    const crate = '[package]\nname = "oar"\nversion = "0.3.0"\n[dependencies]\nserde.workspace = true\n';
    const repo = createRepo({ ...root('1'), 'oar/Cargo.toml': crate }).tag('oar-v0.3.0');
    expect((await required(onBranch(repo).commit('Bump serde', root('2')))).codes).toEqual(['undescribed-change']);
  });

  test('by a release commit, which uses the change files up', async () => {
    const repo = boatyard().configure({ changeFilesOnly: true, commitMessage: 'chore(release): ${tag}' });
    const [{ name }] = (await repo.run('status', '--json')).json.packages;
    await onBranch(repo.commit('Note', { '.changeset/a.md': OLD.replace('lantern', name) })).release('--no-tag');
    expect((await required(repo)).code).toBe(0);
  });

  test('it suggests the bump that the commits declare, and a lower one is doubted', async () => {
    const repo = onBranch(withChangeFiles()).commit('feat!: drop the wick', { 'wick.js': '' });
    expect((await required(repo)).json.problems[0].fix).toContain('release-wizard change major -m');
    const { releases, warnings } = await repo.commit('Note', { '.changeset/a.md': OLD }).release();
    expect([releases[0].to, warnings.join()]).toEqual(['1.5.0', expect.stringContaining('declares a breaking change')]);
  });
});

import { describe, expect, test } from 'vitest';
import { acquireRunLock } from '../../source/execute/run-lock';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { openLog, statuses, writeScripts } from '../support/tools';

describe('hooks', () => {
  test('run at their moments, after the npm script of that moment', async () => {
    const note = (name: string) =>
      `echo ${name} $(grep -o '1\\.[45]\\.[02]' package.json | head -1) $(git tag -l v1.5.0) $(git ls-remote --refs origin v1.5.0 | cut -f2) >> "$LOG"`;
    const scripts = Object.fromEntries(['preversion', 'version', 'postversion'].map((name) => [name, note(name)]));
    const hooks = Object.fromEntries(
      ['beforeBump', 'afterBump', 'beforePush', 'afterRelease'].map((name) => [name, note(name)]),
    );
    const repo = lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', scripts }) }).configure({ hooks });
    repo.addRemote();
    const log = openLog(repo);

    expect((await repo.run('--dry-run')).stdout).toContain('Run beforePush: echo beforePush');
    expect(log()).toEqual([]);
    await repo.release();
    expect(log()).toEqual([
      'preversion 1.4.2',
      'beforeBump 1.4.2',
      'version 1.5.0',
      'afterBump 1.5.0',
      'beforePush 1.5.0 v1.5.0',
      'postversion 1.5.0 v1.5.0 refs/tags/v1.5.0',
      'afterRelease 1.5.0 v1.5.0 refs/tags/v1.5.0',
    ]);
    await repo.release('patch', '--no-hooks');
    expect(log()).toHaveLength(7);
  });

  test('that come last need a tag, and postversion, which often pushes, heeds --no-push', async () => {
    const scripts = { postversion: 'true' };
    const repo = lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', scripts }) }).configure({
      hooks: { afterRelease: 'true' },
    });
    const lastSteps = async (...args: string[]) => statuses(await repo.release('patch', ...args)).slice(-2);
    expect(await lastSteps()).toEqual(['postversion done', 'afterRelease done']);
    expect(await lastSteps('--no-push')).toEqual(['postversion skipped', 'afterRelease done']);
    expect(await lastSteps('--no-tag')).toEqual(['postversion skipped', 'afterRelease skipped']);
  });

  test("get the release's values, and never as shell source", async () => {
    const subject = "fix: keep $(touch a) `touch b` \"; touch c; '${version}' dry";
    const repo = lantern().configure({
      hooks: {
        beforeBump: [
          'echo "$RELEASE_NAME $RELEASE_PREVIOUS_VERSION $RELEASE_VERSION $RELEASE_TAG $RELEASE_BRANCH [${version}]" >> "$LOG"',
          'printf "%s\\n" "$RELEASE_PACKAGES" "$RELEASE_NOTES" >> "$LOG"',
          [
            'sh',
            '-c',
            'printf "<%s>\\n" "$@" >> "$LOG"',
            'sh',
            '${major}.${minor} ${date:YYYY}',
            '${branch}',
            '${notes}',
          ],
        ],
      },
    });
    repo.commit(subject).git('switch', '-c', 'x$(touch${IFS}d)');
    const log = openLog(repo);
    await repo.release();
    expect(log()[0]).toBe('lantern 1.4.2 1.5.0 v1.5.0 x$(touch${IFS}d) []');
    expect(JSON.parse(log()[1])).toEqual([{ name: 'lantern', dir: '', version: '1.5.0', tag: 'v1.5.0' }]);
    expect(log()).toEqual(expect.arrayContaining(['<1.5 2026>', '<x$(touch${IFS}d)>']));
    expect(log().filter((line) => line.includes(subject.slice(5)))).toHaveLength(2);
    expect(repo.status()).toBe('');
  });

  test('start with 400 kB of notes that are not ASCII', async () => {
    const notes = `- ${'灯'.repeat(100)}\n`.repeat(1400);
    const repo = lantern({ 'CHANGELOG.md': `# Changelog\n\n## Unreleased\n\n${notes}` }).configure({
      hooks: { beforeBump: 'test -n "$RELEASE_NOTES"' },
    });
    expect((await repo.release()).status).toBe('released');
  });

  test("add afterBump's edits to the commit, and no untracked file that was not staged", async () => {
    const repo = lantern({ 'built.txt': 'old\n', 'gone.txt': 'gone\n' }).configure({
      hooks: { afterBump: 'echo $RELEASE_VERSION > built.txt; rm gone.txt; touch new.txt stray.txt; git add new.txt' },
    });
    await repo.release();
    expect(repo.changed()).toEqual(['built.txt', 'gone.txt', 'new.txt', 'package.json']);
    expect([repo.git('show', 'v1.5.0:built.txt'), repo.status()]).toEqual(['1.5.0', '?? stray.txt']);
  });

  test.each(['afterBump', 'beforePush'])("take afterBump's edits back when %s fails", async (moment) => {
    const edit = 'echo new > built.txt; rm gone.txt; echo >> package.json; git add built.txt';
    const repo = lantern({ 'built.txt': 'old\n', 'gone.txt': 'kept\n', 'mine.txt': '' }).configure({
      hooks: moment === 'afterBump' ? { afterBump: `${edit}; exit 7` } : { afterBump: edit, beforePush: 'exit 7' },
    });
    repo.addRemote();
    repo.write({ 'mine.txt': 'unsaved\n' });
    const before = repo.snapshot();
    const { code, json: report } = await repo.run('--yes', '--json', '--allow-dirty');
    expect([code, report.status]).toEqual([1, 'rolled-back']);
    expect(report.problems[0].message).toContain(`The ${moment} command failed with exit code 7`);
    expect(repo.snapshot()).toEqual(before);
  });

  test('name a program that is missing', async () => {
    const repo = lantern().configure({ hooks: { beforeBump: [['no-such-program']] } });
    expect(await repo.run('--yes', '--json')).toMatchObject({ code: 1, codes: ['command-missing'] });
  });

  test('are resumed from the one that failed', async () => {
    const repo = lantern().configure({
      hooks: { afterRelease: ['echo one >> "$LOG"', 'test -e "$HOME/go"', 'echo three >> "$LOG"'] },
    });
    repo.addRemote();
    const log = openLog(repo);
    expect((await repo.run('--yes')).code).toBe(4);
    repo.write({ '../go': '' });
    await repo.release('resume');
    expect(log()).toEqual(['one', 'three']);
  });
});

test("npm's version scripts run in their package, with npm's variables and its programs on PATH", async () => {
  const scripts = { preversion: 'tell', version: 'tell' };
  const repo = createRepo({
    '.gitignore': 'node_modules\n',
    'package.json': json({ private: true, workspaces: ['oar'] }),
    'oar/package.json': json({ name: 'oar', version: '1.0.0', scripts }),
  });
  writeScripts(repo.dir, {
    'node_modules/.bin/tell':
      'echo "${PWD##*/} $npm_lifecycle_event $npm_package_name $npm_package_version $npm_new_version" >> "$LOG"',
  });
  const log = openLog(repo);
  await repo.release('minor');
  expect(log()).toEqual(['oar preversion oar 1.0.0 1.1.0', 'oar version oar 1.1.0 1.1.0']);
});

test('a version command also writes the next development version', async () => {
  const repo = createRepo({ 'number.txt': '1.0.0-dev\n' }).configure({
    versionCommand: { read: 'cat number.txt', write: 'echo $RELEASE_VERSION > number.txt' },
    postRelease: '${nextPatch}-dev',
  });
  await repo.release('release', '--no-hooks');
  expect(['v1.0.0', 'HEAD'].map((commit) => repo.git('show', `${commit}:number.txt`))).toEqual(['1.0.0', '1.0.1-dev']);
});

describe('a release command in a script or hook', () => {
  const withScripts = (scripts) => lantern({ 'package.json': json({ name: 'lantern', version: '1.4.2', scripts }) });

  test('runs once if npm has started it from the version script', async () => {
    const repo = withScripts({ preversion: 'exit 1', version: 'release-wizard --yes' });
    Object.assign(repo.env, { npm_lifecycle_event: 'version', npm_package_name: 'lantern' });
    await repo.release();
    expect(repo.tags()).toEqual(['v1.4.2', 'v1.5.0']);
  });

  test.each([
    ['release-wizard', ['nested-release'], []],
    ['npm test && npx --no release-wizard patch -y', ['nested-release'], []],
    ['pnpm changeset version', [], ['other-tool']],
    ['release-wizard --json show > v.txt; release-wizard --version; echo "a; release-wizard"', [], []],
    ['release-wizard patch -y -C ../site', [], []],
    ['cd ../site && release-wizard -y', [], []],
  ])('is found in any other run: %s', async (version, problems, warnings) => {
    const { codes, json: report } = await withScripts({ version }).run('--dry-run', '--json');
    expect([codes, report.diagnostics.map(({ code }) => code)]).toEqual([problems, warnings]);
  });

  test('is named by the inner run if it is reached indirectly', async () => {
    const repo = lantern();
    const lock = await acquireRunLock({ gitDir: repo.path('.git'), commonDir: repo.path('.git'), env: {} });
    repo.env.RELEASE_PREVIOUS_VERSION = '1.4.2';
    const { code, stderr } = await repo.run('--yes').finally(lock.release);
    expect([code, stderr]).toEqual([3, expect.stringContaining('rename the script')]);
  });
});

test('notes that are too long for a word of a hook refuse the release before any write', async () => {
  const repo = lantern({ 'CHANGELOG.md': `# Changelog\n\n## Unreleased\n\n${`- ${'ö'.repeat(5500)}\n`.repeat(100)}` });
  repo.configure({ hooks: { afterRelease: [['true', '${notes}']] } });
  const before = repo.snapshot();
  const { code, stderr } = await repo.run('--yes');
  expect([code, stderr, repo.snapshot()]).toEqual([3, expect.stringContaining('[command-too-long]'), before]);
});

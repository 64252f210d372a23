import { appendFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addHttpRemote } from '../support/git-server';
import { hideGit } from '../support/no-git';
import { lantern } from '../support/repo';
import { json } from '../support/sandbox';

const JOURNAL = '.git/release-wizard/journal.jsonl';
const manifest = (version: string, more = {}) => json({ name: 'lantern', version, license: 'MIT', ...more });

describe('undo', () => {
  test('shows what it will do first, and needs a yes', async () => {
    const repo = lantern();
    await repo.release();
    const released = repo.snapshot();
    const preview = await repo.run('undo', '--dry-run');
    expect(preview.stdout).toMatch(
      /Delete the tag v1\.5\.0\n.*Drop the commit \w{7} "chore\(release\): 1\.5\.0"\n.*Restore package\.json/,
    );
    expect([preview.code, (await repo.run('undo')).code, repo.snapshot()]).toEqual([0, 2, released]);
  });

  test('takes back only the last release, once', async () => {
    const repo = lantern();
    await repo.release();
    const first = repo.snapshot();
    await repo.release('major');
    repo.git('pack-refs', '--all');
    expect((await repo.run('undo', '--yes', '--json')).json.status).toBe('undone');
    expect([(await repo.run('undo', '--yes', '--json')).json.status, repo.snapshot()]).toEqual([
      'nothing-to-do',
      first,
    ]);
  });

  test('leaves a tag that somebody has replaced', async () => {
    const repo = lantern().configure({ hooks: { beforePush: 'git tag --force v1.5.0 HEAD~ && false' } });
    repo.addRemote();
    const theirs = repo.head();
    await repo.run('--yes');
    expect(repo.git('rev-parse', 'v1.5.0')).toBe(theirs);
  });

  test('keeps edits made since, in the same file too', async () => {
    const repo = lantern({ 'package.json': manifest('1.4.2'), VERSION: '1.4.2\n' });
    await repo.release();
    repo.write({ 'package.json': manifest('1.5.0', { private: true }), VERSION: '7.0.0\n' });
    const { code, stderr } = await repo.run('undo', '--yes');
    expect([code, repo.read('package.json'), repo.read('VERSION')]).toEqual([
      0,
      manifest('1.4.2', { private: true }),
      '7.0.0\n',
    ]);
    expect(stderr).toContain('VERSION was left as it is');
  });

  test('never discards later commits, and reverts only on request', async () => {
    const repo = lantern();
    await repo.release();
    const before = repo.commit('fix: later', { 'lid.js': '' }).snapshot();
    const { code, codes } = await repo.run('undo', '--yes', '--json');
    expect([code, codes, repo.snapshot()]).toEqual([3, ['built-upon'], before]);
    expect((await repo.run('undo', '--yes', '--revert')).code).toBe(0);
    expect([repo.subject('HEAD^'), repo.read('package.json'), repo.tags()]).toEqual([
      'fix: later',
      expect.stringContaining('1.4.2'),
      ['v1.4.2', 'v1.5.0'],
    ]);
  });

  test('touches nothing on another branch', async () => {
    const repo = lantern();
    await repo.release();
    repo.git('switch', '--create', 'other');
    expect((await repo.run('undo', '--yes', '--json')).codes).toEqual(['other-branch']);
  });

  test('notices a release that was pushed by hand', async () => {
    const repo = lantern();
    const remote = repo.addRemote();
    await repo.release('--no-push');
    repo.git('push', remote.dir, 'v1.5.0');
    expect((await repo.run('undo', '--yes', '--json')).codes).toEqual(['already-pushed']);
  });

  test.each(['system git', 'no git'])(
    'of a pushed release, with %s, says so, and reverts or deletes the tag only on request',
    async (git) => {
      const repo = lantern();
      const { remote } = await addHttpRemote(repo);
      if (git === 'no git') hideGit(repo);
      await repo.release('--changelog', ...(git === 'no git' ? [] : ['--git', 'system']));
      const released = repo.head();
      const refused = await repo.run('undo', '--yes');
      expect([refused.code, refused.stderr]).toEqual([
        3,
        expect.stringMatching(/has been pushed to origin[^]*--revert[^]*--delete-tag/),
      ]);

      expect((await repo.run('undo', '--yes', '--revert')).stdout).toContain('git push');
      expect([repo.subject(), repo.git('diff', 'HEAD~2'), repo.status(), remote.tags()]).toEqual([
        'Revert "chore(release): 1.5.0"',
        '',
        '',
        ['v1.4.2', 'v1.5.0'],
      ]);
      expect((await repo.run('undo', '--yes', '--revert', '--delete-tag')).code).toBe(0);
      expect([repo.tags(), remote.tags(), remote.head(), repo.git('rev-parse', 'HEAD^')]).toEqual([
        ['v1.4.2'],
        ['v1.4.2'],
        released,
        released,
      ]);
      repo.expectSound();
    },
  );
});

describe('an unfinished release', () => {
  async function stuck() {
    const repo = lantern();
    const remote = repo.addRemote().hook('pre-receive', 'exit 1');
    expect((await repo.run('--yes')).code).toBe(4);
    remote.hook('pre-receive', 'true');
    return { repo, remote };
  }

  test('stops any other with exit code 4, naming resume and undo', async () => {
    const { repo } = await stuck();
    const { code, stderr } = await repo.run('patch', '--yes');
    expect([code, stderr]).toEqual([4, expect.stringMatching(/v1\.5\.0 is unfinished[^]*resume[^]*undo/)]);
  });

  test('is pushed by resume as it was made, without later commits', async () => {
    const { repo, remote } = await stuck();
    const released = repo.head();
    repo.commit('wip');
    expect((await repo.run('resume', '--dry-run')).stdout).toMatch(
      /To resume the release of v1\.5\.0:\n {2}Push main and v1\.5\.0/,
    );
    expect([(await repo.run('resume', '--yes')).code, remote.head()]).toEqual([0, released]);
  });

  test('can be closed without its push', async () => {
    const { repo, remote } = await stuck();
    expect([(await repo.run('resume', '--yes', '--skip')).code, remote.tags(), repo.exists(JOURNAL)]).toEqual([
      0,
      ['v1.4.2'],
      false,
    ]);
  });

  test('is read past a half-written line, but not if it is damaged or from a newer version', async () => {
    const { repo, remote } = await stuck();
    const journal = repo.read(JOURNAL);
    repo.write({ [JOURNAL]: journal.replace('"format":1', '"format":99') });
    expect((await repo.run('resume', '--yes', '--json')).codes).toEqual(['newer-journal']);
    repo.write({ [JOURNAL]: journal.replace('"plan"', 'plan') });
    expect((await repo.run('--yes', '--json')).codes).toEqual(['damaged-journal']);
    repo.write({ [JOURNAL]: journal });
    appendFileSync(repo.path(JOURNAL), '{"step":3,"sta');
    expect([(await repo.run('resume', '--yes')).code, remote.head()]).toEqual([0, repo.head()]);
    expect((await repo.run('undo', '--yes', '--json')).codes).toEqual(['already-pushed']);
  });
});

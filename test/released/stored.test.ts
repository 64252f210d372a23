// What a release has stored, every later one opens.
import { describe, expect, test } from 'vitest';
import { lantern } from '../support/repo';
import { statuses } from '../support/tools';
import { fixtureOf, RELEASES } from './fixtures';
import { killedBeforeCommit, RELEASED_MANIFEST } from './killed';

describe.each(RELEASES)('%s', (release) => {
  const fixture = (name: string) => fixtureOf(release, name);

  describe.each(['journal-format-1.jsonl', 'journal-format-1-addons.jsonl'])('%s', (journal) => {
    test('is finished by resume', async () => {
      const { repo, remote } = killedBeforeCommit(fixture(journal));
      const { code } = await repo.run('resume', '--yes');
      expect([code, remote.subject('v1.5.0'), repo.status()]).toEqual([0, 'chore(release): 1.5.0', '']);
    });

    test('is taken back by undo', async () => {
      const { repo, before } = killedBeforeCommit(fixture(journal));
      expect([(await repo.run('undo', '--yes')).code, repo.snapshot()]).toEqual([0, before]);
    });
  });

  test('the hooks, publishing and forge release of a stored journal are run', async () => {
    const { repo, log } = killedBeforeCommit(fixture('journal-format-1-addons.jsonl'));
    const report = await repo.release('resume');
    expect(statuses(report).slice(-3)).toEqual(['publish done', 'forge-release done', 'afterRelease done']);
    expect(log()).toEqual(['bumped 1.5.0', 'published v1.5.0', 'announced lantern']);
    expect(report.warnings).toEqual([expect.stringContaining('/yard/lantern/releases/new?tag=v1.5.0')]);
  });

  test('a stored last release is taken back by undo', async () => {
    const repo = lantern();
    const before = repo.snapshot();
    const [{ plan }] = fixture('last-release-format-1.jsonl')
      .split('\n', 1)
      .map((line) => JSON.parse(line));
    const stepOf = (kind: string) => plan.steps.find((step) => step.kind === kind);
    repo.env.GIT_AUTHOR_DATE = repo.env.GIT_COMMITTER_DATE = '@1773489600 +0000';
    repo.commit(stepOf('commit').message, { 'package.json': RELEASED_MANIFEST });
    repo.git('tag', '--cleanup=verbatim', '--message', stepOf('tag').tags[0].message, 'v1.5.0');
    repo.write({ '.git/release-wizard/last-release.jsonl': fixture('last-release-format-1.jsonl') });
    expect([(await repo.release('undo')).status, repo.snapshot()]).toEqual(['undone', before]);
  });

  test('a stored change file decides the bump, and a stored audit log is continued in its format', async () => {
    const repo = lantern({ 'audit.jsonl': fixture('audit-format-1.jsonl') }).configure({ auditLog: 'audit.jsonl' });
    repo.commit('chore: note a change', { '.changeset/new-wiring.md': fixture('change-file.md') });
    expect((await repo.release()).releases).toMatchObject([
      { to: '2.0.0', notes: expect.stringContaining('New wiring') },
    ]);
    expect(repo.exists('.changeset/new-wiring.md')).toBe(false);
    const [stored, added] = repo.read('audit.jsonl').split('\n');
    expect(`${stored}\n`).toBe(fixture('audit-format-1.jsonl'));
    expect(JSON.parse(added)).toMatchObject({
      ...JSON.parse(stored),
      to: '2.0.0',
      tag: 'v2.0.0',
      parent: repo.git('rev-parse', 'HEAD^'),
    });
  });
});

// Journals that earlier versions wrote must go on working. A fixture here is never changed, only added.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lantern } from '../support/repo';

const FIXTURES = join(import.meta.dirname, 'fixtures');

/** The tests' repositories have fixed dates, so the commit ids in a stored journal are theirs. */
function killedBeforeCommit(fixture: string) {
  const repo = lantern();
  const remote = repo.addRemote();
  const before = repo.snapshot();
  repo.write({
    'package.json': repo.read('package.json').replace('1.4.2', '1.5.0'),
    '.git/release-wizard/journal.jsonl': readFileSync(join(FIXTURES, fixture)),
  });
  return { repo, remote, before };
}

describe.each(readdirSync(FIXTURES))('%s', (fixture) => {
  test('is finished by resume', async () => {
    const { repo, remote } = killedBeforeCommit(fixture);
    expect([(await repo.run('resume', '--yes')).code, remote.subject('v1.5.0'), repo.status()]).toEqual([
      0,
      'chore(release): 1.5.0',
      '',
    ]);
  });

  test('is taken back by undo', async () => {
    const { repo, before } = killedBeforeCommit(fixture);
    expect([(await repo.run('undo', '--yes')).code, repo.snapshot()]).toEqual([0, before]);
  });
});

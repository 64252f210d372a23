// Puts a repository in the state in which a stored journal was left.
import { lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { openLog } from '../support/tools';

export const RELEASED_MANIFEST = json({ name: 'lantern', version: '1.5.0' });

// The tests' repositories have fixed dates, so the commit ids in a stored journal are theirs.
export function killedBeforeCommit(journal: string) {
  const repo = lantern();
  const remote = repo.addRemote();
  const before = repo.snapshot();
  repo.write({ 'package.json': RELEASED_MANIFEST, '.git/release-wizard/journal.jsonl': journal });
  return { repo, remote, before, log: openLog(repo) };
}

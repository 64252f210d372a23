// A squash may list a commit that was cherry-picked from its branch and released earlier. Only the subject identifies
// it, which is too little to drop the change, so it gets a warning.

import { Ancestry } from '../commits/ancestry';
import { categoryOf } from '../commits/categories';
import type { GitReader } from '../git/types';
import type { Package } from '../project/project';
import { groupBy, pluck, unique } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { shortOid } from '../support/text';
import { bareSubject } from './copies';
import type { PackageHistory } from './ledger';

const MAX_RELEASED_COMMITS = 500;

/** A subject that more released commits than this have, such as "fix: typo", is too common to identify a change. */
const MAX_USES = 2;

export async function repeatedChanges(
  reader: GitReader,
  histories: ReadonlyMap<Package, PackageHistory>,
): Promise<Warning[]> {
  const squashed = [...histories].flatMap(([{ last }, { changes }]) =>
    changes.flatMap((change) =>
      last && change.isSquashed && change.level && change.section !== false ? { change, last } : [],
    ),
  );
  if (squashed.length === 0) return [];
  const commits = await reader.log({
    from: unique(squashed.map(({ last }) => last.tag.commit)),
    limit: MAX_RELEASED_COMMITS,
  });
  const released = new Ancestry(commits);
  const bySubject = groupBy(
    commits.flatMap((commit) =>
      unique(commit.message.split('\n').map(bareSubject)).map((subject) => ({ subject, commit })),
    ),
    ({ subject }) => subject,
  );
  return squashed.flatMap(({ change: { source, subject = '', description }, last }) => {
    const uses = pluck(bySubject.get(bareSubject(subject)) ?? [], 'commit').filter(({ oid }) => oid !== source);
    const earlier = uses.find(({ oid }) => released.reaches(last.tag.commit, oid));
    if (!earlier || uses.length > MAX_USES || categoryOf(description, []) === 'chore') return [];
    const message = `The squash ${shortOid(source)} lists "${subject}", and so does ${shortOid(earlier.oid)}, which is already in ${last.tag.name}.`;
    return warning(
      'repeated-change',
      message,
      'If that is the same change, give the squash a message without it under "commitOverrides".',
    );
  });
}

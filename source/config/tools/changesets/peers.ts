import { pluck } from '../../../support/collections';
import { warning } from '../../../support/problem';
import { listed } from '../../../support/text';
import type { Review } from '../translator';

/** Changesets 2 gives a major release to a package whose peer gets more than a patch. Nothing here does that unasked. */
export const peerReview =
  (onlyOutOfRange: boolean): Review =>
  (releases) =>
    releases.flatMap(({ name, level, peerDependents }) => {
      const dependents = peerDependents.filter(({ isInRange }) => level !== 'patch' && !(onlyOutOfRange && isInRange));
      const message = `Changesets 2 would give ${listed(pluck(dependents, 'name'))} a major release, because of the peer dependency on ${name}.`;
      return dependents.length > 0 ? warning('other-tool', message, 'To get one, add a change file.') : [];
    });

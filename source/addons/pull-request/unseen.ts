// The changes that reached the base branch after a pull request's commit was made, and the version that they call for.
import { recommend } from '../../changes/bump';
import { rowsFor } from '../../changes/ledger';
import { changesOf, type Row } from '../../changes/row';
import type { Change } from '../../commits/change';
import { batchedTexts } from '../../git/old-texts';
import type { ReleaseContext } from '../../plan/context';
import { historyOf, versionFor } from '../../plan/next-version';
import type { Package } from '../../project/project';
import { memoized, pluck } from '../../support/collections';
import { compareNumbers, levelBetween } from '../../version/parts';
import { highestLevel, type Version } from '../../version/scheme';

/** The ledger rows of this version's release, without those that only state a version found in a file. */
export function rowsOfRelease(context: ReleaseContext, pkg: Package, version: Version): Row[] {
  return rowsFor(historyOf(context, pkg), version).filter(({ commit, changes }) => commit ?? !changes[0]?.version);
}

/** Those of the rows that a commit does not have yet. Undefined if this clone lacks it, as after a rewrite of the base. */
export async function rowsAfter(
  { project }: ReleaseContext,
  rows: readonly Row[],
  since: string,
): Promise<Row[] | undefined> {
  const { reader } = project.repository;
  const head = project.head.commit;
  if (since === head) return [];
  if (!(await reader.reachable([since], head)).has(since)) return undefined;
  const later = commitsAfter(await reader.log({ from: head, exclude: [since] }));
  const textAt = batchedTexts(reader);
  const isLater = await Promise.all(
    rows.map(async ({ commit, source }) => {
      if (commit) return later.has(commit.oid);
      const [then, now] = await Promise.all([textAt(since, source), textAt(head, source)]);
      return then !== now;
    }),
  );
  return rows.filter((_, index) => isLater[index]);
}

const commitsAfter = memoized((log: readonly { oid: string }[]) => new Set(pluck(log, 'oid')));

/** The changes that call for a higher version than this. Bumps guessed from a commit's wording do not count. */
export function callingForMore({ lastStable, scheme }: Package, version: Version, rows: readonly Row[]): Change[] {
  const changes = changesOf(rows).filter(({ isGuess }) => !isGuess);
  const naming = changes.filter((change) => {
    const named = change.version === undefined ? undefined : scheme.parse(change.version);
    return named && compareNumbers(named.release, version.release) > 0;
  });
  if (naming.length > 0 || !lastStable || scheme.advance) return naming;
  const level = levelBetween(lastStable.version, version);
  const called = recommend(
    changes.filter((change) => change.version === undefined),
    lastStable.version,
  );
  return highestLevel([called.level, level]) === level ? [] : called.deciding;
}

/** The version, or the higher one that these rows call for. */
export function versionWith(context: ReleaseContext, pkg: Package, version: Version, rows: readonly Row[]): Version {
  const deciding = callingForMore(pkg, version, rows);
  const from = pkg.lastStable?.version;
  const { level, version: named } = recommend(deciding, from);
  if (named !== undefined) return pkg.scheme.parse(named) ?? version;
  const labelled = { ...context, labels: { ...context.labels, preid: version.pre?.label || context.labels.preid } };
  return (level && versionFor(labelled, pkg, version.pre ? `pre${level}` : level, from)) ?? version;
}

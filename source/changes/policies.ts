// Applies the config's policies, such as "changeFilesOnly" and "belowOne", to a package's rows.
import type { Change } from '../commits/change';
import { isMerge } from '../commits/merges';
import { hasBreakFooter } from '../commits/message';
import { isReleaseChore, isReleaseSubject } from '../commits/release-subject';
import type { Config } from '../config/schema';
import { separateMembers } from '../project/moving-members';
import type { Package } from '../project/project';
import { pluck } from '../support/collections';
import { globMatcher } from '../support/globs';
import { ancestorsOf, dirOf } from '../support/paths';
import type { Level } from '../version/scheme';
import { excluded, revised, rowOf, type Row } from './row';

export function byPolicies(rows: Row[], pkg: Package, config: Config): Row[] {
  if (config.changeFilesOnly)
    return rows.map((row) =>
      row.commit ? excluded(row, 'ignored', 'only change files count ("changeFilesOnly")') : row,
    );
  const isOfMember = memberTest(pkg);
  const own =
    config.moveMembers === 'changed' ? rows.map((row) => (isOfMember(row) ? row : revised(row, withoutBump))) : rows;
  const lowered = byScope(belowOne(own, pkg), pkg);
  return config.minimumBump === 'patch' ? atLeastPatch(lowered, pkg, config, isOfMember) : lowered;
}

/** Where members share one tag and the root publishes nothing, whether a commit changes one of them. */
function memberTest(pkg: Package): (row: Row) => boolean {
  const dirs = new Set(pluck(separateMembers(pkg), 'dir'));
  const isRootPublished = pkg.manifests.some(
    ({ dir, name, isPrivate, definition }) => !dirs.has(dir) && name && definition && !isPrivate,
  );
  if (dirs.size === 0 || isRootPublished) return () => true;
  return ({ commit, changes }) =>
    !commit?.files.length ||
    changes.some(({ version }) => version) ||
    commit.files.some((path) => ancestorsOf(dirOf(path)).some((dir) => dirs.has(dir)));
}

const withoutBump = (change: Change): Change => ({
  ...change,
  isListed: change.isListed ?? (change.level && !change.isGuess),
  level: undefined,
  isGuess: false,
  basis: 'it changes no member ("moveMembers")',
});

function belowOne(rows: Row[], { settings, lastStable, current }: Package): Row[] {
  const [major, minor] = (lastStable?.version ?? current)?.release ?? [0];
  const { breaking, feature } = settings.belowOne ?? {};
  if (major !== 0 || !(breaking ?? feature)) return rows;
  const ofBreak = ({ commit }: Row): Level | undefined => {
    if (breaking === 'caret') return minor === 0 ? 'patch' : 'minor';
    return breaking !== 'footer' ? breaking : commit && hasBreakFooter(commit) ? 'major' : 'minor';
  };
  return rows.map((row) =>
    revised(row, (change) => {
      const isFeature = change.type === 'feat' && change.level === 'minor';
      const level = change.breaking && change.level ? ofBreak(row) : isFeature ? feature : undefined;
      if (!level || change.kind !== 'commit' || change.isHinted) return change;
      const reason = `below 1.0.0 a ${isFeature ? 'feature' : 'breaking change'} is a ${level} release ("belowOne")`;
      return { ...change, level, isExplicit: true, ...(level !== 'minor' || !isFeature ? { reason } : {}) };
    }),
  );
}

function byScope(rows: Row[], { settings: { scopes }, name }: Package): Row[] {
  if (!scopes) return rows;
  const isOwn = globMatcher(scopes);
  return rows.map((row) =>
    revised(row, (change) => {
      const { kind, scope, level, isHinted } = change;
      if (kind !== 'commit' || !scope || !level || level === 'patch' || isHinted) return change;
      if (scope.split(',').some((one) => isOwn(one.trim()))) return change;
      const reason = `${scope} is no scope of ${name}, so it is a patch there ("scopes")`;
      return { ...change, level: 'patch', isExplicit: true, reason };
    }),
  );
}

/** Makes any commit call for a patch, unless a rule gives it the bump `none`. The notes stay as they are. */
function atLeastPatch(
  rows: Row[],
  { name }: Package,
  { defaultBump }: Config,
  isOfMember: (row: Row) => boolean,
): Row[] {
  if (rows.some(({ outcome }) => outcome === 'counted')) return rows;
  const reason = 'any commit calls for a release ("minimumBump")';
  return rows.map((row) => {
    const { commit, subject, source, changes, outcome } = row;
    const isRuledOut = changes.some(({ isExplicit, isGuess }) => isExplicit || (isGuess && defaultBump === 'none'));
    const isWork = commit && !isMerge(commit) && !isReleaseChore(subject) && !isReleaseSubject(subject, name);
    const patch: Change = { source, kind: 'manifest', description: subject, level: 'patch', reason };
    return outcome === 'no-bump' && isWork && isOfMember(row) && !isRuledOut
      ? rowOf({ ...row, changes: [...changes, patch] })
      : row;
  });
}

// What the config's policies make of a package's rows.
import type { Change } from '../commits/change';
import { isMerge } from '../commits/merges';
import { isReleaseChore, isReleaseSubject } from '../commits/release-subject';
import type { Config } from '../config/schema';
import type { Package } from '../project/project';
import { excluded, revised, rowOf, type Row } from './row';

export function byPolicies(rows: Row[], pkg: Package, config: Config): Row[] {
  if (config.changeFilesOnly)
    return rows.map((row) =>
      row.commit ? excluded(row, 'ignored', 'only change files count ("changeFilesOnly")') : row,
    );
  const lowered = belowOne(rows, pkg);
  return config.minimumBump === 'patch' ? atLeastPatch(lowered, pkg, config) : lowered;
}

function belowOne(rows: Row[], { settings, lastStable, current }: Package): Row[] {
  const [major, minor] = (lastStable?.version ?? current)?.release ?? [0];
  const { breaking, feature } = settings.belowOne ?? {};
  if (major !== 0 || !(breaking ?? feature)) return rows;
  const ofBreak = breaking === 'caret' ? (minor === 0 ? 'patch' : 'minor') : breaking;
  const revise = (change: Change): Change => {
    const isFeature = change.type === 'feat' && change.level === 'minor';
    const level = change.breaking ? ofBreak : isFeature ? feature : undefined;
    if (!level || change.kind !== 'commit' || change.isHinted) return change;
    const reason = `below 1.0.0 a ${isFeature ? 'feature' : 'breaking change'} is a ${level} release ("belowOne")`;
    return { ...change, level, isExplicit: true, ...(level !== 'minor' || !isFeature ? { reason } : {}) };
  };
  return rows.map((row) => revised(row, revise));
}

/** A rule that says `none` has the last word. The notes stay as they are. */
function atLeastPatch(rows: Row[], { name }: Package, { defaultBump }: Config): Row[] {
  if (rows.some(({ outcome }) => outcome === 'counted')) return rows;
  const reason = 'any commit calls for a release ("minimumBump")';
  return rows.map((row) => {
    const { commit, subject, source, changes, outcome } = row;
    const isRuledOut = changes.some(({ isExplicit, isGuess }) => isExplicit || (isGuess && defaultBump === 'none'));
    const isWork = commit && !isMerge(commit) && !isReleaseChore(subject) && !isReleaseSubject(subject, name);
    const patch: Change = { source, kind: 'manifest', description: subject, level: 'patch', reason };
    return outcome === 'no-bump' && isWork && !isRuledOut ? rowOf({ ...row, changes: [...changes, patch] }) : row;
  });
}

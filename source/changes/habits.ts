// What a project has called a minor release before. docs/changes.md has the measurements behind these numbers.
import type { Change } from '../commits/change';
import { count } from '../support/text';
import { highestLevel, type Level } from '../version/scheme';

export interface PastRelease {
  level: Level;
  isBelowOne: boolean;
  changes: Change[];
}

/** How many of the last releases show a habit. */
export const HABIT_RELEASES = 20;

/** How many additions a project may need for a minor release: from "every release is one" to "none is". */
const THRESHOLDS = [0, 1, 2, 3, 5, 8, 13, Infinity];
const USUAL_THRESHOLD = 2;
/** Each step away from the usual threshold must explain this much of one more past release. */
const STEP_COST = 0.4;

const typedLevel = (changes: readonly Change[]): Level | undefined =>
  highestLevel(changes.map(({ level, isGuess }) => (isGuess ? undefined : level)));
const additionsIn = (changes: readonly Change[]): Change[] =>
  changes.filter(({ isGuess, category }) => isGuess && category === 'feat');
const isPlainFeature = ({ kind, type, level, isExplicit }: Change): boolean =>
  kind === 'commit' && type === 'feat' && level === 'minor' && !isExplicit;

/** Whether past releases could change the bump. Written notes tell what is new better than commits do. */
export function isOpenToHabits(changes: readonly Change[], isBelowOne: boolean): boolean {
  const level = typedLevel(changes);
  if (level === 'minor')
    return isBelowOne && changes.every((change) => change.level !== 'minor' || isPlainFeature(change));
  return (
    level !== 'major' && changes.some(({ isGuess }) => isGuess) && !changes.some(({ kind }) => kind === 'changelog')
  );
}

/** Raises or lowers a guessed bump to what past releases used. `past` is newest first. */
export function habitFor(changes: readonly Change[], past: readonly PastRelease[]): (change: Change) => Change {
  const comparable = past.filter(({ level }) => level !== 'major');
  if (typedLevel(changes) === 'minor') {
    const alike = comparable
      .filter((release) => release.isBelowOne && typedLevel(release.changes) === 'minor')
      .slice(0, 5);
    const patches = alike.filter(({ level }) => level === 'patch').length;
    const reason = `below 1.0.0 this project made a feature a patch release ${patches} of the last ${alike.length} times`;
    const isHabit = patches >= 2 && patches > alike.length / 2;
    return (change) => (isHabit && isPlainFeature(change) ? { ...change, level: 'patch', reason } : change);
  }

  const untyped = comparable
    .filter((release) => (typedLevel(release.changes) ?? 'patch') === 'patch')
    .map((release) => ({ isMinor: release.level === 'minor', additions: additionsIn(release.changes).length }));
  const costOf = (threshold: number): number =>
    untyped.filter(({ isMinor, additions }) => isMinor !== additions >= threshold).length +
    STEP_COST * Math.abs(THRESHOLDS.indexOf(threshold) - THRESHOLDS.indexOf(USUAL_THRESHOLD));
  const [threshold = USUAL_THRESHOLD] = THRESHOLDS.toSorted((a, b) => costOf(a) - costOf(b));
  const additions = additionsIn(changes);
  const isMinor = additions.length >= threshold;
  if (!isMinor && additions.length < USUAL_THRESHOLD) return (change) => change;

  const level = isMinor ? 'minor' : 'patch';
  const alike = untyped.filter((release) => isMinor === release.additions >= threshold);
  const agreeing = alike.filter((release) => release.isMinor === isMinor).length;
  const seen =
    additions.length === 0
      ? 'the commits do not name a bump'
      : `${count(additions.length, 'commit')} ${additions.length === 1 ? 'adds' : 'add'} something`;
  const reason =
    agreeing > alike.length / 2
      ? `${seen}, and ${agreeing} of ${count(alike.length, 'such release')} here had a ${level} bump`
      : seen;
  const isDeciding = ({ isGuess, category }: Change): boolean =>
    Boolean(isGuess) && (additions.length === 0 || category === 'feat');
  return (change) => (isDeciding(change) ? { ...change, level, reason } : change);
}

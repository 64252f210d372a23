// What a project has called a minor release before. docs/measurements.md has the measurements behind these rules.
import type { Change } from '../commits/change';
import { habitOf } from '../support/habit';
import { count } from '../support/text';
import { highestLevel, type Level } from '../version/scheme';

export interface PastRelease {
  level: Level;
  isBelowOne: boolean;
  changes: Change[];
}

/** How many of the last releases show a habit. */
export const HABIT_RELEASES = 20;

/** A way to guess the bump of commits with no type: at least `additions` additions make a minor release. */
interface Guess {
  name: string;
  additions: number;
}

const DEFAULT_GUESS: Guess = { name: 'minor for two additions', additions: 2 };
/** On a tie the first wins, which is the one with the smaller bump. */
const GUESSES: Guess[] = [
  { name: 'always patch', additions: Infinity },
  { name: 'minor for five additions', additions: 5 },
  DEFAULT_GUESS,
  { name: 'minor for any addition', additions: 1 },
  { name: 'always minor', additions: 0 },
];
/** Until a guess has been right this often, the default stays. */
const MIN_HITS = 2;

type Revision = (change: Change) => Change;

const typedLevel = (changes: readonly Change[]): Level | undefined =>
  highestLevel(changes.map(({ level, isGuess }) => (isGuess ? undefined : level)));
const isAddition = ({ isGuess, category }: Change): boolean => Boolean(isGuess) && category === 'feat';
const isPlainFeature = ({ kind, type, level, isExplicit }: Change): boolean =>
  kind === 'commit' && type === 'feat' && level === 'minor' && !isExplicit;
const needsGuess = (changes: readonly Change[]): boolean =>
  (typedLevel(changes) ?? 'patch') === 'patch' && changes.some(({ isGuess }) => isGuess);
const levelBy = ({ additions }: Guess, changes: readonly Change[]): Level =>
  changes.filter(isAddition).length >= additions ? 'minor' : 'patch';

/**
 * Whether past releases could change the bump. Nothing is guessed if there are handwritten notes, which say more than
 * commits.
 */
export function isOpenToHabits(changes: readonly Change[], isBelowOne: boolean): boolean {
  return typedLevel(changes) === 'minor'
    ? isBelowOne && changes.every((change) => change.level !== 'minor' || isPlainFeature(change))
    : needsGuess(changes) && !changes.some(({ kind }) => kind === 'changelog');
}

/** Raises or lowers a bump to what past releases used. `past` is newest first. */
export function habitFor(changes: readonly Change[], past: readonly PastRelease[]): Revision {
  return typedLevel(changes) === 'minor' ? featuresBelowOne(past) : bestGuess(changes, past);
}

/** Semantic Versioning has no rule below 1.0.0, so one release is enough to show the project's own. */
function featuresBelowOne(past: readonly PastRelease[]): Revision {
  const habit = habitOf(
    past,
    ({ isBelowOne, level, changes }) =>
      isBelowOne && level !== 'major' && typedLevel(changes) === 'minor' ? level : undefined,
    { times: 1 },
  );
  if (habit?.value !== 'patch') return (change) => change;
  const times = habit.of === 1 ? 'the last time' : `${habit.hits} of the last ${habit.of} times`;
  const reason = `below 1.0.0 this project made a feature a patch release ${times}`;
  return (change) => (isPlainFeature(change) ? { ...change, level: 'patch', reason } : change);
}

/** Uses the guess that would have been right most often in the past releases that needed one. */
function bestGuess(changes: readonly Change[], past: readonly PastRelease[]): Revision {
  const alike = past.filter((release) => needsGuess(release.changes));
  const [best] = GUESSES.map((guess) => ({
    guess,
    hits: alike.filter((release) => levelBy(guess, release.changes) === release.level).length,
  }))
    .filter(({ hits }) => hits >= MIN_HITS)
    .sort((a, b) => b.hits - a.hits);
  const level = levelBy(best?.guess ?? DEFAULT_GUESS, changes);
  const additions = changes.filter(isAddition).length;
  // A `fix:` already calls for a patch, and nothing suggests more.
  if (level === 'patch' && additions === 0 && typedLevel(changes)) return (change) => change;

  const why = best
    ? `"${best.guess.name}" was right for ${best.hits} of the last ${alike.length} such releases`
    : level === 'minor'
      ? `${count(additions, 'commit')} add something`
      : 'commits with no conventional type count as a patch';
  const isDeciding = (change: Change): boolean => (additions > 0 ? isAddition(change) : Boolean(change.isGuess));
  return (change) => (isDeciding(change) ? { ...change, level, reason: `a guess: ${why}` } : change);
}

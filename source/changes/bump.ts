import { soundsBreaking } from '../commits/categories';
import type { Change } from '../commits/change';
import { warning, type Warning } from '../support/problem';
import { count, firstLine, listed } from '../support/text';
import { highestLevel, type Level, type Version } from '../version/scheme';

export interface Recommendation {
  /** Absent if nothing calls for a release. */
  level?: Level;
  /** The version that a `Release-As:` footer or a changelog's section names. It beats the level. */
  version?: string;
  /** The changes that call for that level. */
  deciding: Change[];
  reason: string;
}

export function recommend(changes: readonly Change[], current: Version | undefined): Recommendation {
  const isBelowOne = (current?.release[0] ?? 0) === 0;
  const levelOf = ({ level, isExplicit }: Change): Level | undefined =>
    level === 'major' && isBelowOne && !isExplicit ? 'minor' : level;
  const level = highestLevel(changes.map(levelOf));
  const deciding = level ? changes.filter((change) => levelOf(change) === level) : [];
  const naming = changes.find(({ version }) => version !== undefined);
  if (naming) return { level, version: naming.version, deciding: [naming], reason: naming.reason ?? '' };
  if (!level) return { deciding, reason: changes.length === 0 ? 'there are no changes' : 'no change affects users' };
  const isLowered = deciding.some((change) => change.level !== level);
  const [first, another] = deciding;
  const subject = firstLine(first?.description ?? '');
  const named =
    first?.kind === 'changelog'
      ? `the ${subject.replace(/^the /i, '')}`
      : `"${subject.length > 40 ? `${subject.slice(0, 39)}…` : subject}"`;
  const calls = `${another ? `${count(deciding.length, 'change')} call` : `${named} calls`} for a ${level} release`;
  const given = deciding.find(({ reason }) => reason !== undefined)?.reason;
  return { level, deciding, reason: isLowered ? 'below 1.0.0 a breaking change is a minor release' : (given ?? calls) };
}

/** What speaks for a higher bump than `level`, and was not strong enough to make it one. */
export function doubtsAbout(level: Level, changes: readonly Change[], current: Version): Warning[] {
  const called = recommend(changes, current);
  if (called.deciding[0]?.kind === 'changelog' && called.version && highestLevel([called.level, level]) !== level) {
    const isTyped = changes.some((change) => change.level === called.level && !change.isGuess);
    if (isTyped)
      return [
        warning(
          'doubtful-bump',
          `${called.reason}, but the changes call for a ${called.level} release.`,
          'Correct that heading, or name a bump.',
        ),
      ];
  }
  if (level === 'major' || (level === 'minor' && current.release[0] === 0)) return [];
  const sounding = changes.filter(
    ({ isGuess, category, description }) =>
      isGuess && !/^(ci|test|docs|deps)$/.test(category ?? '') && soundsBreaking(description),
  );
  return sounding.length === 0
    ? []
    : [
        warning(
          'doubtful-bump',
          `${listed(
            sounding.map(({ description }) => `"${description}"`),
            2,
          )} may break users.`,
          `If so, ask for a ${current.release[0] === 0 ? 'minor' : 'major'} release.`,
        ),
      ];
}

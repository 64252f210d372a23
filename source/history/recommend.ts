import { count } from '../support/text';
import { highestLevel, type Level, type Version } from '../version/scheme';
import type { Change } from './changes';

export interface Recommendation {
  /** Absent if nothing calls for a release. */
  level?: Level;
  /** The changes that call for that level. */
  deciding: Change[];
  reason: string;
}

export function recommend(changes: readonly Change[], current: Version | undefined): Recommendation {
  const isEarly = (current?.release[0] ?? 0) === 0;
  const levelOf = ({ level, isExplicit }: Change): Level | undefined =>
    level === 'major' && isEarly && !isExplicit ? 'minor' : level;
  const level = highestLevel(changes.map(levelOf));
  const deciding = level ? changes.filter((change) => levelOf(change) === level) : [];
  if (!level) return { deciding, reason: changes.length === 0 ? 'there are no changes' : 'no change affects users' };
  const isLowered = deciding.some((change) => change.level !== level);
  const calls = `${count(deciding.length, 'change')} ${deciding.length === 1 ? 'calls' : 'call'} for a ${level} release`;
  return { level, deciding, reason: isLowered ? 'below 1.0.0 a breaking change is a minor release' : calls };
}

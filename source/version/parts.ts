// What the schemes share in reading, printing and ordering the parts of a version.
import type { Level, Prerelease, Version, VersionParts } from './scheme';

/** Regular expression source that covers a version of any scheme, to find one in running text. */
export const ANY_VERSION = String.raw`\d+(?:\.\d+)+(?:[-.]?[A-Za-z][A-Za-z0-9]*(?:[-.][A-Za-z0-9]+)*|-\d+(?:\.[A-Za-z0-9]+)*)?(?:\+[A-Za-z0-9]+(?:[-.][A-Za-z0-9]+)*)?`;

/** Undefined if a number is too large to count with. */
export function parseNumbers(text: string): number[] | undefined {
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  return numbers.every(Number.isSafeInteger) ? numbers : undefined;
}

/** Splits the counter off the end of a pre-release such as `rc.2` or `beta3`. */
export function parsePrerelease(lead: string, text: string): Prerelease {
  const [, label, gap = '', digits] = /^(.*?)([._-]?)(?<!\d)(\d{1,15})$/.exec(text) ?? [];
  if (label === undefined || digits === undefined) return { lead, label: text, gap: '' };
  return { lead, label, gap, number: Number(digits), ...(/^0\d/.test(digits) && { digits: digits.length }) };
}

/** Without its lead: `rc.2`. */
function printPrerelease({ label, gap, number, digits = 0 }: Prerelease): string {
  return number === undefined ? label : `${label}${gap}${String(number).padStart(digits, '0')}`;
}

/** All that follows the release numbers. */
export function printSuffix({ pre, post, dev, qualifier, build }: VersionParts): string {
  return [
    pre && pre.lead + printPrerelease(pre),
    post !== undefined && `.post${post}`,
    dev,
    !pre && !dev && qualifier,
    build && `+${build}`,
  ]
    .filter(Boolean)
    .join('');
}

export function printParts(parts: VersionParts): string {
  return `${parts.epoch ? `${parts.epoch}!` : ''}${parts.release.join('.')}${printSuffix(parts)}`;
}

/** A missing number counts as 0. */
export function compareNumbers(a: readonly number[], b: readonly number[]): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const difference = (a[index] ?? 0) - (b[index] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  return 0;
}

/** Orders text with its numbers by value, so that `rc9` comes before `rc10`. */
export function compareNaturally(a = '', b = ''): number {
  const [left, right] = [a, b].map((text) => text.replace(/\d+/g, (digits) => digits.padStart(24, '0'))) as [
    string,
    string,
  ];
  return left < right ? -1 : Number(left > right);
}

const LONG_LABELS: Record<string, string> = { a: 'alpha', b: 'beta', c: 'rc', cr: 'rc', m: 'milestone' };

/** One name for the spellings of a label: `b`, `Beta` and `beta` are `beta`. */
export function canonicalLabel(label: string): string {
  const lower = label.toLowerCase();
  return Object.hasOwn(LONG_LABELS, lower) ? (LONG_LABELS[lower] ?? lower) : lower;
}

/** Equal for one version in the spellings of different ecosystems, such as `0.7.0-rc.2` and `0.7.0rc2`. */
export function versionKey({ epoch = 0, release, pre, post, dev }: VersionParts): string {
  const numbers = release.join('.').replace(/(\.0)+$/, '');
  return [epoch, numbers, pre && canonicalLabel(pre.label), pre && (pre.number ?? 0), post, dev && 'dev'].join(' ');
}

/** The major and minor number as they are written: `1.4` of `1.4.2-rc.1`. */
export function seriesOf(version: string): string {
  return /^(?:\d+!)?(\d*(?:\.\d+)?)/.exec(version)?.[1] ?? '';
}

export const compareSeries = (a: Pick<VersionParts, 'release'>, b: Pick<VersionParts, 'release'>): number =>
  compareNumbers(a.release.slice(0, 2), b.release.slice(0, 2));

/** The highest part in which two versions differ. */
export function levelBetween(from: VersionParts, to: VersionParts): Level {
  const [major, minor] = [0, 1].map((index) => (from.release[index] ?? 0) !== (to.release[index] ?? 0));
  return major ? 'major' : minor ? 'minor' : 'patch';
}

/** Whether the first number that is not 0 changes, so that the new version is outside a range such as ^0.4.2. */
export function breaksCaret(from: Version, to: Version): boolean {
  const first = from.release.findIndex((number) => number > 0);
  const length = first === -1 ? from.release.length : first + 1;
  return compareNumbers(from.release.slice(0, length), to.release.slice(0, length)) !== 0;
}

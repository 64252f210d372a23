import { formatDate } from '../support/dates';
import { versionKey } from './parts';
import type { Scheme, Version } from './scheme';
import { schemes, type SchemeName } from './schemes';
import { calver } from './schemes/calver';
import { hasSpringPostfix } from './schemes/maven';

interface DatedVersion {
  text: string;
  date: Date;
}

/** Reads a version in its ecosystem's scheme, or else in the first that takes it. */
export function parseAny(text: string, preferred?: SchemeName): Version | undefined {
  for (const scheme of candidates(text, preferred)) {
    const version = scheme.parse(text);
    if (version) return version;
  }
  return undefined;
}

function candidates(text: string, preferred: SchemeName = 'semver'): Scheme[] {
  const { spring, semver, pep440, gem, maven } = schemes;
  // As a gem's version, 1.0.0.Final would be a pre-release.
  const others = /\.(final|ga)$/i.test(text) ? [maven] : [semver, pep440, gem, maven];
  return [...(hasSpringPostfix(text) ? [spring] : []), schemes[preferred], ...others];
}

/** The scheme of a project, from its current version, its ecosystem, and its latest releases (newest first). */
export function detectScheme(
  current: string | undefined,
  ecosystem: SchemeName | undefined,
  releases: readonly DatedVersion[],
): Scheme {
  const sample = current ?? releases[0]?.text;
  if (sample === undefined) return schemes[ecosystem ?? 'semver'];
  const format = calendarFormat(sample, releases.slice(0, 8));
  const calendar = format === undefined ? undefined : calver(format);
  return (
    [calendar, ...candidates(sample, ecosystem)].find((scheme) => scheme?.parse(sample)) ??
    schemes[ecosystem ?? 'semver']
  );
}

/** A CalVer format, where the numbers are a year or agree with the days on which the releases were made. */
function calendarFormat(sample: string, releases: readonly DatedVersion[]): string | undefined {
  const segmentsOf = (text: string): string[] => /^[\d.]*\d/.exec(text)?.[0].split('.') ?? [];
  const segments = segmentsOf(sample);
  const matchesDates = (index: number, token: string): boolean => {
    const agreeing = releases.filter(
      ({ text, date }) => Number(segmentsOf(text)[index]) === Number(formatDate(date, token)),
    );
    return agreeing.length > releases.length / 2;
  };
  const isPadded = (index: number): boolean => {
    const values = [sample, ...releases.map(({ text }) => text)].map((text) => segmentsOf(text)[index] ?? '');
    return values.some((segment) => /^0\d/.test(segment));
  };

  const [first = ''] = segments;
  // A project may have taken up such numbers only a few releases ago.
  const latest = releases.slice(0, 4);
  const yearsOf = (some: readonly DatedVersion[]): number =>
    new Set(some.map(({ date }) => date.getUTCFullYear())).size;
  // Version 26 in 2026 may be chance, so a two-digit year must match in at least two different years.
  const shortYear = [latest, releases].some(
    (some) => yearsOf(some) > 1 && some.every(({ text, date }) => segmentsOf(text)[0] === formatDate(date, 'YY')),
  );
  const joined = /^20\d\d(0[1-9]|1[0-2])([0-3]\d)?$/.exec(first);
  if (!/^20\d\d$/.test(first) && !shortYear && !joined) return undefined;

  const tokens = [joined ? `YYYY0M${joined[2] ? '0D' : ''}` : 'Y'.repeat(first.length)];
  if (!joined && segments.length > 1 && (matchesDates(1, 'M') || isPadded(1))) tokens.push(isPadded(1) ? '0M' : 'MM');
  if (tokens.length === 2 && segments.length > 2 && matchesDates(2, 'D')) tokens.push(isPadded(2) ? '0D' : 'DD');
  const counters = segments.length - tokens.length;
  return counters > 2 ? undefined : [...tokens, ...['MINOR', 'MICRO'].slice(2 - counters)].join('.');
}

/** Whether two texts are one version, perhaps in the spellings of different ecosystems. */
export function isSameVersion(a: string, b: string | undefined): boolean {
  const [left, right] = a === b || b === undefined ? [] : [parseAny(a), parseAny(b)];
  return a === b || (left !== undefined && right !== undefined && versionKey(left) === versionKey(right));
}

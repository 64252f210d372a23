import { formatDate } from '../../support/dates';
import { usageError } from '../../support/problem';
import { compareNumbers, parseNumbers, printSuffix } from '../parts';
import type { Level, Scheme } from '../scheme';
import { pep440 } from './pep440';
import { parseSemverSuffix, semver } from './semver';

/** The tokens of calver.org: the date format behind each, what it matches, and its width if padded. */
const DATE_TOKENS: Record<string, [format: string, pattern: string, width: number]> = {
  YYYY: ['YYYY', '\\d{4}', 4],
  YY: ['YY', '\\d{1,2}', 0],
  '0Y': ['YY', '\\d\\d', 2],
  MM: ['MM', '(?:1[0-2]|[1-9])', 0],
  '0M': ['MM', '(?:1[0-2]|0[1-9])', 2],
  WW: ['WW', '\\d{1,2}', 0],
  '0W': ['WW', '\\d\\d', 2],
  DD: ['DD', '(?:3[01]|[12]\\d|[1-9])', 0],
  '0D': ['DD', '(?:3[01]|[12]\\d|0[1-9])', 2],
};
const COUNTERS: Record<string, Level> = { MAJOR: 'major', MINOR: 'minor', MICRO: 'patch' };
const DATE_TOKEN = new RegExp(Object.keys(DATE_TOKENS).join('|'), 'g');

export function isCalverFormat(format: string): boolean {
  const segments = format.split(/[._-]/);
  const isDate = (segment: string): boolean => segment !== '' && segment.replace(DATE_TOKEN, '') === '';
  return segments.some(isDate) && segments.every((segment) => isDate(segment) || Object.hasOwn(COUNTERS, segment));
}

/** Calendar versions in a format such as `YYYY.0M.MICRO`. Counters restart when the date part changes. */
export function calver(format: string): Scheme {
  if (!isCalverFormat(format)) {
    const tokens = [...Object.keys(DATE_TOKENS), ...Object.keys(COUNTERS)].join(', ');
    throw usageError('invalid-calver', `"${format}" is not a CalVer format.`, `Join some of ${tokens} with dots.`);
  }
  const segments = format.split(/[._-]/);
  const separators = format.match(/[._-]/g) ?? [];
  const join = (texts: string[]): string => texts.map((text, index) => text + (separators[index] ?? '')).join('');
  const tokensOf = (segment: string): [string, string, number][] =>
    (segment.match(DATE_TOKEN) ?? []).map((token) => DATE_TOKENS[token] ?? ['', '', 0]);
  const patterns = segments.map((segment) =>
    COUNTERS[segment]
      ? '\\d+'
      : tokensOf(segment)
          .map(([, pattern]) => pattern)
          .join(''),
  );
  const grammar = new RegExp(`^(${join(patterns).replaceAll('.', '\\.')})(?!\\d)(.*)$`);
  const widths = segments.map((segment) => tokensOf(segment).reduce((sum, [, , width]) => sum + width, 0));
  const valueAt = (segment: string, date: Date): number =>
    Number(
      tokensOf(segment)
        .map(([token, , width]) => String(Number(formatDate(date, token))).padStart(width, '0'))
        .join(''),
    );

  return {
    name: `calver ${format}`,
    example: `one in the format ${format}`,
    development: semver.development,
    parse(text) {
      const [, numbers, rest = ''] = grammar.exec(text) ?? [];
      const release = numbers === undefined ? undefined : parseNumbers(numbers);
      const suffix = parseSemverSuffix(rest) ?? (/^\.\d/.test(rest) ? undefined : pep440.parse(`0${rest}`));
      return release && suffix && { ...suffix, text, release };
    },
    print: (parts) =>
      join(widths.map((width, index) => String(parts.release[index] ?? 0).padStart(width, '0'))) + printSuffix(parts),
    compare: (a, b) => compareNumbers(a.release, b.release) || (a.post ?? -1) - (b.post ?? -1) || semver.compare(a, b),
    firstPrerelease: (label) => semver.firstPrerelease(label),
    advance(current, date, level, by) {
      const dated = segments.map((segment, index) =>
        COUNTERS[segment] ? (current[index] ?? 0) : valueAt(segment, date),
      );
      const newPeriodAt = dated.findIndex((value, index) => value !== current[index]);
      const exact = segments.findIndex((segment) => COUNTERS[segment] === level);
      const counter = exact === -1 ? segments.findLastIndex((segment) => COUNTERS[segment]) : exact;
      const counts = counter !== -1 && (newPeriodAt === -1 || counter < newPeriodAt);
      const restartAfter = counts ? counter : newPeriodAt;
      return dated.map((value, index) => {
        if (counts && index === counter) return value + by;
        return COUNTERS[segments[index] ?? ''] && index > restartAfter ? 0 : value;
      });
    },
  };
}

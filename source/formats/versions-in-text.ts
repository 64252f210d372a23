// Versions and dates as people write them in running text.
import { cached, pluck } from '../support/collections';
import { datePattern } from '../support/dates';
import type { Span } from './span';

export interface TextSpan extends Span {
  text: string;
}

export interface WrittenDate extends TextSpan {
  format: string;
}

// Only known labels count, so that the `-linux.tar.gz` after a version is no part of it.
const LABEL = 'alpha|beta|rc|cr|dev|preview|pre|post|next|canary|snapshot|wip|final|milestone|[abm](?=\\d)';
const VERSION = new RegExp(
  String.raw`(?<!\d|\d\.)\d+(?:\.\d+)+(?:[-.]?(?:${LABEL})(?![a-z])(?:[-.]?\d+)?)*(?:\+(?:\d+|dev)\b)?`,
  'gi',
);

/** The versions in a text. Those in `known` are found whatever their label. */
export function versionsIn(text: string, known: readonly string[] = []): TextSpan[] {
  return [...text.matchAll(VERSION)].map(({ 0: matched, index: start }) => {
    const isAt = (other: string): boolean =>
      text.startsWith(other, start) && !/\d/.test(text[start + other.length] ?? '');
    const longest = known.reduce((best, other) => (other.length > best.length && isAt(other) ? other : best), matched);
    return { start, end: start + longest.length, text: longest };
  });
}

const DATE_FORMATS = [
  ...['-', '/', '.'].flatMap((mark) =>
    ['YYYY MM DD', 'YYYY M D', 'DD MM YYYY', 'MM DD YYYY', 'D M YYYY', 'M D YYYY'].map((order) =>
      order.replaceAll(' ', mark),
    ),
  ),
  ...['MMMM', 'MMM'].flatMap((month) =>
    ['D', 'DD', 'Do'].flatMap((day) =>
      [
        '% #, YYYY',
        '% # YYYY',
        '%. #, YYYY',
        '# %, YYYY',
        '# % YYYY',
        '#-%-YYYY',
        '#.%.YYYY',
        '#/%/YYYY',
        'YYYY-%-#',
      ].map((order) => order.replace('%', month).replace('#', day)),
    ),
  ),
  'MMMM YYYY',
  'MMM YYYY',
];

/** Stricter than what the tokens accept elsewhere, so that the numbers tell the formats apart. */
const NUMBERS: Record<string, string | undefined> = {
  YYYY: '(?:19|20)\\d\\d',
  MM: '(?:0[1-9]|1[0-2])',
  M: '(?:1[0-2]|[1-9])',
  DD: '(?:0[1-9]|[12]\\d|3[01])',
  D: '(?:[12]\\d|3[01]|[1-9])',
};
const WEEKDAY = /\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)([a-z]*day)?(,? )$/;
const YEAR = /(?:19|20)\d\d/g;
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
/** The two are furthest apart in `September. 22nd, YYYY`. */
const MONTH_BESIDE_YEAR = new RegExp(`${MONTH}.{1,14}YYYY|YYYY-${MONTH}`);
const patterns = new Map<string, RegExp>();

function patternOf(format: string): RegExp {
  return cached(patterns, format, () => {
    const source = format.replace(/Y+|M+|Do|D+|\./g, (token) => NUMBERS[token] ?? datePattern(token));
    return new RegExp(`(?<![\\d.])${source}(?!\\.?\\d)`);
  });
}

/** No date reaches this far from the start of its year. */
const DATE_REACH = 24;

/** Only these parts can hold a date. Searching all of a minified file's line for each format would be slow. */
function aroundYears(text: string): TextSpan[] {
  const spans: Span[] = [];
  for (const { index } of text.matchAll(YEAR)) {
    const last = spans.at(-1);
    if (last && index - DATE_REACH <= last.end) last.end = index + DATE_REACH;
    else spans.push({ start: Math.max(0, index - DATE_REACH), end: index + DATE_REACH });
  }
  return spans.map((span) => ({ ...span, text: text.slice(span.start, span.end) }));
}

function firstMatch(pattern: RegExp, parts: readonly TextSpan[]): TextSpan | undefined {
  for (const { start, text } of parts) {
    const match = pattern.exec(text);
    if (match) return { start: start + match.index, end: start + match.index + match[0].length, text: match[0] };
  }
  return undefined;
}

/** The date in a text. If several formats fit, the one that fits most of the `others` wins. */
export function dateIn(text: string, others: readonly string[] = []): WrittenDate | undefined {
  if (text.search(YEAR) === -1) return undefined;
  const parts = aroundYears(text);
  // Compiling a pattern is slow, so try only the formats with the year where the text has it: `YYYY-` or `/YYYY`.
  const masked = pluck(parts, 'text').join('\n').replace(YEAR, 'YYYY');
  const hasMonthName = MONTH_BESIDE_YEAR.test(masked);
  const mayFit = (format: string): boolean =>
    (hasMonthName || !format.includes('MMM')) &&
    masked.includes(format.startsWith('Y') ? format.slice(0, 5) : format.slice(-5));
  const [best, runnerUp] = DATE_FORMATS.filter(mayFit)
    .flatMap((format) => {
      const match = firstMatch(patternOf(format), parts);
      const votes = match ? others.filter((other) => patternOf(format).test(other)).length : 0;
      return match ? [{ ...match, format, votes }] : [];
    })
    .sort((a, b) => b.text.length - a.text.length || b.votes - a.votes);
  if (!best) return undefined;
  // 01/02/2026 could be day-first or month-first, so write the next date as YYYY-MM-DD.
  const isAmbiguous =
    /^D+[/-]M{1,2}[/-]/.test(best.format) && /^M/.test(runnerUp?.format ?? '') && runnerUp?.votes === best.votes;
  const [weekday = '', rest, gap = ''] = WEEKDAY.exec(text.slice(0, best.start)) ?? [];
  const format = (weekday && (rest ? 'dddd' : 'ddd') + gap) + (isAmbiguous ? 'YYYY-MM-DD' : best.format);
  return { start: best.start - weekday.length, end: best.end, text: weekday + best.text, format };
}

/** The versions in a line, without a date such as 2026.03.14, unless that is the only candidate. */
export function versionsBesideDate(text: string, known?: readonly string[]): TextSpan[] {
  const versions = versionsIn(text, known);
  const others = versions.filter((version) => !/^(\d{4}\.\d\d?\.\d\d?|\d\d?\.\d\d?\.\d{4})$/.test(version.text));
  return others.length > 0 ? others : versions;
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/**
 * The time of the release, shifted so that its UTC fields give the local date and time. SOURCE_DATE_EPOCH is not
 * shifted. Code that formats a date then needs no time zone. With `isUtc` it is the same on every machine.
 */
export function releaseDate(env: NodeJS.ProcessEnv, { isUtc = false } = {}): Date {
  if (/^\d{1,11}$/.test(env.SOURCE_DATE_EPOCH ?? '')) return new Date(Number(env.SOURCE_DATE_EPOCH) * 1000);
  const now = new Date();
  return isUtc ? now : new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
}

const pad = (value: number): string => String(value).padStart(2, '0');
const month = (date: Date): number => date.getUTCMonth() + 1;
const week = (date: Date): number => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / 604_800_000) + 1;
const ordinal = (day: number): string =>
  `${day}${(day > 10 && day < 14 ? undefined : ['th', 'st', 'nd', 'rd'][day % 10]) ?? 'th'}`;

/** Each token with how it prints and what it matches. Longer tokens come first. */
const TOKENS: Record<string, [print: (date: Date) => string | number, pattern: string]> = {
  YYYY: [(date) => date.getUTCFullYear(), '\\d{4}'],
  YY: [(date) => pad(date.getUTCFullYear() % 100), '\\d\\d'],
  MMMM: [(date) => MONTHS[date.getUTCMonth()] ?? '', `(?:${MONTHS.join('|')})`],
  MMM: [
    (date) => MONTHS[date.getUTCMonth()]?.slice(0, 3) ?? '',
    `(?:${MONTHS.map((name) => name.slice(0, 3)).join('|')})`,
  ],
  MM: [(date) => pad(month(date)), '\\d\\d'],
  M: [month, '\\d\\d?'],
  dddd: [(date) => WEEKDAYS[date.getUTCDay()] ?? '', `(?:${WEEKDAYS.join('|')})`],
  ddd: [
    (date) => WEEKDAYS[date.getUTCDay()]?.slice(0, 3) ?? '',
    `(?:${WEEKDAYS.map((name) => name.slice(0, 3)).join('|')})`,
  ],
  WW: [(date) => pad(week(date)), '\\d\\d'],
  DD: [(date) => pad(date.getUTCDate()), '\\d\\d'],
  Do: [(date) => ordinal(date.getUTCDate()), '\\d\\d?(?:st|nd|rd|th)'],
  D: [(date) => date.getUTCDate(), '\\d\\d?'],
  HH: [(date) => pad(date.getUTCHours()), '\\d\\d'],
  mm: [(date) => pad(date.getUTCMinutes()), '\\d\\d'],
  ss: [(date) => pad(date.getUTCSeconds()), '\\d\\d'],
};
const TOKEN_OR_CHARACTER = new RegExp(`${Object.keys(TOKENS).join('|')}|[^]`, 'g');

const ISO_DATE = 'YYYY-MM-DD';

export function formatDate(date: Date, format = ISO_DATE): string {
  return format.replace(TOKEN_OR_CHARACTER, (token) => String(TOKENS[token]?.[0](date) ?? token));
}

/** Regular expression source that matches any date in `format`. */
export function datePattern(format = ISO_DATE): string {
  return format.replace(
    TOKEN_OR_CHARACTER,
    (token) => TOKENS[token]?.[1] ?? token.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
  );
}

// Recognises the text that a template has produced.
import { datePattern } from '../../support/dates';
import {
  fill,
  placeholdersIn,
  templatePattern,
  type PlaceholderName,
  type Placeholders,
} from '../../support/placeholders';
import { escapeRegExp } from '../../support/text';
import { ANY_VERSION } from '../../version/parts';
import { versionPlaceholders } from '../../version/placeholders';
import type { Version } from '../../version/scheme';
import type { Package } from '../project';

const NUMBER = String.raw`\d+`;
const WORD = String.raw`[\w.-]*`;
const VERSION = String.raw`(?:\d+!)?(?:${ANY_VERSION}|\d{6,})`;

const FROM_VERSION: Partial<Record<string, string>> = {
  version: VERSION,
  major: NUMBER,
  minor: NUMBER,
  patch: NUMBER,
  prerelease: WORD,
  build: WORD,
  next: VERSION,
  nextPatch: VERSION,
  nextMinor: VERSION,
  nextMajor: VERSION,
  tag: String.raw`[\w@/.-]*?${VERSION}`,
};
/** These placeholders cannot be derived from the version, so a search accepts any value for them. */
const ANY_VALUE: Partial<Record<string, string>> = {
  previousVersion: `(?:${VERSION})?`,
  branch: String.raw`[^\s"']+`,
  sha: '[0-9a-f]{7,}',
  distance: NUMBER,
  notes: '[^]*?',
};

// 1.4.2 is not in 11.4.2, 1.4.20, 1.4.2.1 or 1.4.2-rc.1, but it is in app-1.4.2.tgz.
const BEFORE_NUMBER = String.raw`(?<!\d|\d\.)`;
const AFTER_NUMBER = String.raw`(?![0-9A-Za-z]|[.+-]\d|\+\w|[-.](?:alpha|beta|rc|RC|pre|dev|post|SNAPSHOT)(?![a-z]))`;

/** The placeholders that follow from a package and one of its versions. */
export function valuesAt(
  { name, scheme, tagFormat }: Pick<Package, 'name' | 'scheme' | 'tagFormat'>,
  version: Version,
  date: Date,
): Placeholders {
  const values = { name, ...versionPlaceholders(version, scheme, date) };
  return { ...values, tag: fill(tagFormat, values) };
}

export function dependsOnVersion(template: string): boolean {
  return placeholdersIn(template).some(({ name }) => Object.hasOwn(FROM_VERSION, name));
}

/** A placeholder without a value matches any value. Its first use becomes a named group. */
function sourceOf(template: string, values: Placeholders): string {
  const named = new Set<string>();
  const source = templatePattern(template, (name, argument) => {
    if (name === 'date') return datePattern(argument);
    const value = values[name as PlaceholderName];
    const exact = typeof value === 'function' ? value(argument) : value;
    const pattern = ANY_VALUE[name] ?? (exact === undefined ? (FROM_VERSION[name] ?? WORD) : escapeRegExp(exact));
    const group = named.has(name) ? ':' : `<${name}>`;
    named.add(name);
    // In `1.4.2-3-g5bd60a7-dirty`, the 3 is no pre-release.
    if (name === 'version' && argument === 'describe')
      return String.raw`(?${group}${pattern})(?!-g[0-9a-f]{7})(?:-\d+-g[0-9a-f]{7,})?(?:-dirty)?`;
    // `${prerelease:-}` is the part with its separator, or nothing.
    const separator = exact === undefined && argument && (name === 'prerelease' || name === 'build') ? argument : '';
    return separator ? `(?:${escapeRegExp(separator)}(?${group}${pattern}))?` : `(?${group}${pattern})`;
  });
  return source.replace(/\r?\n/g, String.raw`\r?\n`);
}

/** Finds the template's text within other text, but not inside a longer word or number. */
export function searchFor(template: string, values: Placeholders): RegExp {
  const before = /^(\$\{|\d)/.test(template) ? BEFORE_NUMBER : /^\w/.test(template) ? '(?<![A-Za-z0-9]_?)' : '';
  const after = /\$\{date[^}]*\}$/.test(template)
    ? String.raw`(?!\d)`
    : /(\$\{[^}]*\}|\d)$/.test(template)
      ? AFTER_NUMBER
      : '';
  return new RegExp(`${before}(${sourceOf(template, values)})${after}`, 'g');
}

/** Matches if the whole text is the template's. */
export function matchWhole(text: string, template: string, values: Placeholders): RegExpExecArray | null {
  return new RegExp(`^${sourceOf(template, values)}$`, 'd').exec(text);
}

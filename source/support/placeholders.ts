import { escapeRegExp } from './text';

export const PLACEHOLDER_NAMES = [
  'version',
  'previousVersion',
  'major',
  'minor',
  'patch',
  'prerelease',
  'build',
  'next',
  'nextPatch',
  'nextMinor',
  'nextMajor',
  'name',
  'tag',
  'date',
  'branch',
  'sha',
  'distance',
  'notes',
] as const;

export type PlaceholderName = (typeof PLACEHOLDER_NAMES)[number];

/** A function takes what follows the colon in `${date:YYYY}` or `${version:pep440}`. */
export type Placeholders = Partial<Record<PlaceholderName, string | ((argument?: string) => string)>>;

// A doubled dollar sign keeps `${` as text, for shell and Gradle files.
const PLACEHOLDER = /\$\$\{|\$\{(\w+)(?::([^}]*))?\}/g;

/** Fills a template in one pass, so that a value is never read as a template itself. */
export function fill(template: string, values: Placeholders): string {
  return template.replace(PLACEHOLDER, (whole, name?: PlaceholderName, argument?: string) => {
    if (name === undefined) return '${';
    const value = values[name];
    return typeof value === 'function' ? value(argument) : (value ?? whole);
  });
}

/** A template that fills to exactly `text`. */
export function literal(text: string): string {
  return text.replaceAll('${', () => '$${');
}

/** The template with each plain `${version}` in this style. */
export function withStyle(template: string, style: string | undefined): string {
  return template.replace(PLACEHOLDER, (whole) => (style && whole === '${version}' ? `\${version:${style}}` : whole));
}

export function placeholdersIn(template: string): { name: string; argument?: string }[] {
  return [...template.matchAll(PLACEHOLDER)].flatMap(([, name, argument]) => (name ? [{ name, argument }] : []));
}

/** Regular expression source for a template: its text as it is, and `patternOf` each placeholder. */
export function templatePattern(template: string, patternOf: (name: string, argument?: string) => string): string {
  let source = '';
  let done = 0;
  for (const { 0: whole, 1: name, 2: argument, index } of template.matchAll(PLACEHOLDER)) {
    source += escapeRegExp(template.slice(done, index)) + (name ? patternOf(name, argument) : '\\$\\{');
    done = index + whole.length;
  }
  return source + escapeRegExp(template.slice(done));
}

/** The variable that holds a placeholder for a command: `${previousVersion}` is RELEASE_PREVIOUS_VERSION. */
export function variableFor(name: string): string {
  return `RELEASE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** How npm, Lerna, versionner, bumpversion, commitizen and standard-version write the version in a message. */
const FOREIGN_VERSION =
  /%[sv]\b|%\(version\)s|\$(new_)?version\b|\{\{ *(version|currentTag) *\}\}|(?<!\$)\{(new_)?version\}/gi;

/** Turns `Ship %s` into `Ship ${version}`. If the template already has `${version}` or `${tag}`, `%s` stays as text. */
export function withOwnPlaceholders(template: string): string {
  const namesRelease = placeholdersIn(template).some(({ name }) => name === 'version' || name === 'tag');
  return namesRelease ? template : template.replace(FOREIGN_VERSION, () => '${version}');
}

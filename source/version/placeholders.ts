import { formatDate } from '../support/dates';
import { PLACEHOLDER_NAMES, placeholdersIn, type Placeholders } from '../support/placeholders';
import { didYouMean } from '../support/suggest';
import { increment } from './bump';
import { printSuffix } from './parts';
import type { Level, Scheme, Version } from './scheme';
import { isStyle, STYLE_NAMES, styles } from './styles';

/** The placeholders that depend only on a version and a date. */
export function versionPlaceholders(version: Version, scheme: Scheme, date: Date): Placeholders {
  const [major = '0', minor = '0', patch = '0'] = styles.numeric(version).split('.');
  const next = (level: Level) => (): string => {
    // After 1.5.0-rc.1, work goes on toward 1.5.0.
    const { release } = version.pre ? version : increment(version, level, { scheme, date });
    return scheme.print({ release }).replace(/\.RELEASE$/, '');
  };
  // `${prerelease:-}` gives `-rc.1`, or nothing for a stable version.
  const separated =
    (part = '') =>
    (separator = ''): string =>
      part && separator + part;
  const { epoch, release, pre } = version;
  return {
    version: (style = '') => (isStyle(style) ? styles[style](version) : version.text),
    major,
    minor,
    patch,
    prerelease: separated(printSuffix({ release: [], pre, dev: version.dev }).replace(/^[-._]/, '')),
    build: separated(version.build),
    next:
      pre?.number === undefined
        ? next('patch')
        : () => scheme.print({ epoch, release, pre: { ...pre, number: (pre.number ?? 0) + 1 } }),
    nextPatch: next('patch'),
    nextMinor: next('minor'),
    nextMajor: next('major'),
    date: (format) => formatDate(date, format),
  };
}

/** What is wrong with a template that a user wrote. */
export function templateFault(text: string): string | undefined {
  for (const { name, argument } of placeholdersIn(text)) {
    if (!(PLACEHOLDER_NAMES as readonly string[]).includes(name)) {
      return `\${${name}} is not a placeholder. ${didYouMean(name, PLACEHOLDER_NAMES)}To keep it as text, write $\${${name}}`;
    }
    if (name === 'version' && argument !== undefined && !isStyle(argument))
      return `"${argument}" is not one of the styles ${STYLE_NAMES.join(', ')}`;
  }
  return undefined;
}

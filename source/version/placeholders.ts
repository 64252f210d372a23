import { formatDate } from '../support/dates';
import type { Placeholders } from '../support/placeholders';
import { raised } from './bump';
import { printSuffix } from './parts';
import type { Level, Scheme, Version } from './scheme';
import { isStyle, styles } from './styles';

/** The placeholders that a version and a date decide. */
export function versionPlaceholders(version: Version, scheme: Scheme, date: Date): Placeholders {
  const [major = '0', minor = '0', patch = '0'] = styles.numeric(version).split('.');
  const next = (level: Level) => (): string => {
    // After 1.5.0-rc.1, work goes on toward 1.5.0.
    const { release } = version.pre ? version : raised(version, level, { scheme, date });
    return scheme.print({ release }).replace(/\.RELEASE$/, '');
  };
  return {
    version: (style = '') => (isStyle(style) ? styles[style](version) : version.text),
    major,
    minor,
    patch,
    prerelease: printSuffix({ release: [], pre: version.pre, dev: version.dev }).replace(/^[-._]/, ''),
    build: version.build ?? '',
    nextPatch: next('patch'),
    nextMinor: next('minor'),
    nextMajor: next('major'),
    date: (format) => formatDate(date, format),
  };
}

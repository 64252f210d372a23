// Other tools' templates, with our placeholders.
import { literal } from '../../support/placeholders';

/** Gives our template for a tool's own, or undefined if a placeholder has no counterpart. */
export type Converter = (text: string) => string | undefined;

/** Our template for each of a tool's placeholders. */
export type Names = Record<string, string | undefined>;

export const VERSION = '${version}';

export const lookUp = (names: Names, name: string): string | undefined =>
  Object.hasOwn(names, name) ? names[name] : undefined;

/** `syntax` finds the tool's placeholders and escapes, and `replace` says what each becomes. */
export function converter(syntax: RegExp, replace: (match: RegExpExecArray) => string | undefined): Converter {
  return (text) => {
    let result = '';
    let done = 0;
    for (const match of text.matchAll(syntax)) {
      const ours = replace(match);
      result += literal(text.slice(done, match.index));
      // A dollar sign before a placeholder would turn it into text.
      if (ours === undefined || (result.endsWith('$') && ours.startsWith('${'))) return undefined;
      result += ours === '{' && result.endsWith('$') ? '${' : ours;
      done = match.index + match[0].length;
    }
    return result + literal(text.slice(done));
  };
}

/** Python's `str.format`: `{name}`, `{now:%Y}`, and doubled braces for plain ones. */
export function pythonFormat(names: Names): Converter {
  return converter(/\{\{|\}\}|\{([^{}:]*)(?::([^{}]*))?\}/g, ([whole, name, format]) => {
    if (name === undefined) return whole.charAt(0);
    if (format === undefined) return lookUp(names, name);
    return name === 'now' || name === 'utcnow' ? dateTemplate(format) : undefined;
  });
}

const STRFTIME: Names = {
  Y: 'YYYY',
  y: 'YY',
  B: 'MMMM',
  b: 'MMM',
  m: 'MM',
  '-m': 'M',
  d: 'DD',
  '-d': 'D',
  F: 'YYYY-MM-DD',
  H: 'HH',
  M: 'mm',
  S: 'ss',
};

/** Letters between the fields stay outside the placeholder, where they cannot be taken for date tokens. */
const dateTemplate = converter(/%-?.(?:[-/.:, ]*%-?.)*/g, ([fields]) => {
  const format = converter(/%(-?.)/g, ([, code = '']) => lookUp(STRFTIME, code))(fields);
  return format && `\${date:${format}}`;
});

/** `${major}`, `${minor}` and `${patch}`, under the tool's names for them, such as `new_major`. */
export function numberNames(prefix = ''): Names {
  return Object.fromEntries(['major', 'minor', 'patch'].map((part) => [prefix + part, `\${${part}}`]));
}

/** `{{ name }}`, as in Tera and cargo-release. Filters and statements have no counterpart. */
export const doubleBraces = (names: Names): Converter =>
  converter(/\{\{(.*?)\}\}|\{%/g, ([, name = '']) => lookUp(names, name.trim()));

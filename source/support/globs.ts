import picomatch from 'picomatch';
import { slashedRegExp } from './text';

/** A test for a list of globs, where one that starts with `!` takes matches away. `dot`: `*` matches hidden names. */
export function globMatcher(globs: readonly string[], { dot = true } = {}): (text: string) => boolean {
  const compile = (patterns: string[]): ((text: string) => boolean) =>
    picomatch(patterns.map((glob) => glob.replace(/^\.\/|\/$/g, '')).filter(Boolean), { dot });
  const includes = compile(globs.filter((glob) => !glob.startsWith('!')));
  const excludes = compile(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  return (text) => includes(text) && !excludes(text);
}

/** As `globMatcher`, but a glob that matches a folder matches all that is in it too. */
export function pathMatcher(globs: readonly string[]): (path: string) => boolean {
  return globMatcher(globs.flatMap((glob) => [glob, `${glob.replace(/\/$/, '')}/**`]));
}

export function isGlob(text: string): boolean {
  return picomatch.scan(text).isGlob;
}

/** As `globMatcher`, but a pattern between slashes is a regular expression. */
export function matchesName(patterns: readonly string[], name: string): boolean {
  return globMatcher(
    patterns.flatMap((pattern) =>
      pattern.startsWith('/') ? (slashedRegExp(pattern)?.test(name) ? '**' : []) : pattern,
    ),
  )(name);
}

/** A regular expression from a config. `^` and `$` match at each line, and Python's way of naming groups works too. */
export function userRegExp(source: string): RegExp {
  return new RegExp(source.replaceAll('(?P<', '(?<').replace(/\(\?P=(\w+)\)/g, '\\k<$1>'), 'm');
}

/** A regular expression from a config. `^` and `$` match at each line, and Python's named groups and leading flags work too. */
export function userRegExp(source: string, flags = ''): RegExp {
  const [inline = '', inlineFlags = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const translated = source
    .slice(inline.length)
    .replaceAll('(?P<', '(?<')
    .replace(/\(\?P=(\w+)\)/g, '\\k<$1>');
  return new RegExp(translated, [...new Set(`m${flags}${inlineFlags}`)].join(''));
}

// One entry of the `files` key.
import * as v from 'valibot';
import { FORMAT_NAMES } from '../formats';
import { ENCODINGS } from '../formats/encoding';
import { isKeyPath } from '../formats/key-path';
import { userRegExp } from '../formats/user-regexp';
import { placeholdersIn } from '../support/placeholders';
import { errorMessage } from '../support/problem';
import { STYLE_NAMES } from '../version/styles';
import { key, template, text, validatedBy } from './values';

function regexFault(source: string): string | undefined {
  try {
    // Adding an empty alternative makes the pattern match '', and the length of the match gives the number of groups.
    const groups = (new RegExp(`${userRegExp(source).source}|`).exec('')?.length ?? 1) - 1;
    return groups > 0 ? undefined : 'it needs a group around the version, such as (?<version>[^"]+)';
  } catch (error) {
    return `it is not a regular expression (${errorMessage(error).replace(/^.*: /, '')})`;
  }
}

const relativePath = v.pipe(
  text,
  v.check((value) => !/^([/\\]|[a-z]:)/i.test(value), 'it must be a relative path'),
);
const path = v.pipe(relativePath, v.description('The file, or a glob for several.'));

const settings = v.strictObject({
  path,
  key: key(
    'The path to the value, such as image.tag or items[0].version.',
    v.pipe(v.string(), v.check(isKeyPath, 'it must be a path such as image.tag or items[0].version')),
  ),
  format: key("The format in which to look up the key. Default: as the file's name says.", v.picklist(FORMAT_NAMES)),
  pattern: key(
    'The text to find, with placeholders. It is also what is written, unless there is a value.',
    v.pipe(template, v.nonEmpty('it must not be empty')),
  ),
  regex: key(
    'A regular expression. Its group named version, or else its first, is replaced.',
    v.pipe(text, validatedBy(regexFault)),
  ),
  within: key(
    'A regular expression. Only the text that it matches is searched.',
    v.pipe(
      text,
      validatedBy((source: string) => regexFault(`(${source.replace(/^\(\?[ims]+\)/, '')})`)),
    ),
  ),
  template: key('The whole file, with placeholders. It is created if it does not exist.', template),
  templateFile: key(
    'A file that holds the template. With pattern and value, only that text is filled in.',
    relativePath,
  ),
  value: key('What to write at the key, in the group, or in place of the pattern. Default: ${version}.', template),
  postRelease: key(
    'What to write in the commit after the release, or false to leave the released value.',
    v.union([v.literal(false), template]),
  ),
  style: key('How ${version} is spelled in this file.', v.picklist(STYLE_NAMES)),
  encoding: key('Use latin1 for any legacy code page. Default: detected.', v.picklist(ENCODINGS)),
  source: key('The current version is read from here.', v.boolean()),
  create: key('In a JSON file, a key at the top is added if it is missing.', v.boolean()),
  stableOnly: key('Pre-releases leave it alone.', v.boolean()),
  optional: key("Some of the glob's files may lack the version.", v.boolean()),
});

export type FileEntry = v.InferOutput<typeof settings>;

const CONFLICTS = [
  ['pattern', 'regex'],
  ['within', 'key'],
  ['within', 'template'],
  ['templateFile', 'template'],
  ['templateFile', 'key'],
  ['templateFile', 'regex'],
  ['template', 'key'],
  ['template', 'pattern'],
  ['template', 'regex'],
  ['template', 'value'],
] as const;

function conflictIn(entry: FileEntry): string | undefined {
  const [first, second] = CONFLICTS.find((names) => names.every((name) => entry[name] !== undefined)) ?? [];
  if (first) return `"${first}" and "${second}" cannot be used together`;
  const { pattern, value, templateFile } = entry;
  if (entry.source && entry.style === 'describe') return 'the source cannot have the style "describe"';
  if (templateFile !== undefined && (pattern === undefined) !== (value === undefined))
    return '"templateFile" takes "pattern" and "value" only together';
  const isPlainText = pattern !== undefined && placeholdersIn(pattern).length === 0;
  return isPlainText && value === undefined
    ? '"pattern" needs a placeholder, such as ${version}, or a "value" to write in its place'
    : undefined;
}

export const fileEntries = v.pipe(
  v.array(v.union([path, v.pipe(settings, validatedBy(conflictIn))])),
  // The description must come before the transform, or the JSON Schema leaves it out.
  v.description('Other files that hold the version.'),
  v.transform((entries) => entries.map((entry): FileEntry => (typeof entry === 'string' ? { path: entry } : entry))),
  v.check((entries) => entries.filter(({ source }) => source).length < 2, 'only one entry can be the source'),
);

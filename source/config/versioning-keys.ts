// The keys for a version's format and where it is stored. Each package can override them.
import * as v from 'valibot';
import { placeholdersIn } from '../support/placeholders';
import { isSplit } from './changelog-path';
import { fileEntries } from './file-entry';
import { command, key, scheme, tagFormat, template, text } from './values';

const changelogPath = v.pipe(
  text,
  v.check((path) => {
    const allowed = isSplit(path) ? ['name', 'version', 'major', 'minor'] : ['name'];
    return placeholdersIn(path).every(({ name, argument }) => allowed.includes(name) && argument === undefined);
  }, 'its placeholders may be ${name} and ${version}, and beside that ${major} and ${minor}'),
);

export const versioningKeys = {
  scheme: key('How versions are written and ordered. Default: detected.', scheme),
  tagFormat: key(
    'The name of a release tag, with ${version} and perhaps ${name}. Default: learned from the tags, else v${version}.',
    tagFormat,
  ),
  changelog: key(
    'The changelog: a path, perhaps with ${version} for one file each, true to create one if there is none, or false to leave it alone.',
    v.union([v.boolean(), changelogPath]),
  ),
  files: v.optional(fileEntries),
  versionCommand: key(
    'Commands that print and store a version kept anywhere else.',
    v.strictObject({ read: command, write: v.optional(command) }),
  ),
  aliases: key('Other names by which change files and -p may call the package.', v.array(text)),
  scopes: key(
    'The commit scopes of the package, or globs. A change with another scope calls for a patch at most. Default: any.',
    v.array(text),
  ),
  firstVersion: key('The version of a first release, if no file has one. Default: 0.1.0.', text),
  belowOne: key(
    'What commits call for below 1.0.0.',
    v.strictObject({
      breaking: key(
        'Default: minor. With caret, it is minor, and a patch at 0.0.x. With footer, only a BREAKING CHANGE footer is major.',
        v.picklist(['major', 'minor', 'caret', 'footer']),
      ),
      feature: key('Default: as the last releases show, else minor.', v.picklist(['minor', 'patch'])),
    }),
  ),
  postRelease: key(
    'The development version that a second commit opens, or false for none.',
    v.union([v.literal(false), template]),
  ),
};

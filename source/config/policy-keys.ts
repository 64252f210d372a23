// The keys that say which packages a release takes in, and how commits are read. Other tools' configs set them too.
import * as v from 'valibot';
import { slashedRegExp } from '../support/text';
import { key, text } from './values';

/** These change which packages are released. */
export const policyKeys = {
  changeFilesOnly: key('Only change files call for a release and make its notes. Default: false.', v.boolean()),
  releasePackages: key(
    'What --yes releases where the root is a package too: the root, or all that changed. Default: root.',
    v.picklist(['root', 'changed']),
  ),
  moveMembers: key(
    'Which members under one tag get the version: all, or the changed ones and their dependents. Default: all.',
    v.picklist(['all', 'changed']),
  ),
  releaseDependents: key(
    'When a dependent is released too: out-of-range (the default), when its pin is updated, always, or even for development.',
    v.picklist(['out-of-range', 'updated', 'always', 'development']),
  ),
  minimumBump: key('With patch, any commit calls for a release. Default: none.', v.picklist(['none', 'patch'])),
};

export type Policies = { [Key in keyof typeof policyKeys]?: v.InferOutput<(typeof policyKeys)[Key]> };

const marker = v.pipe(
  text,
  v.check(
    (written) => !/^\/.+\/[a-z]*$/s.test(written) || slashedRegExp(written) !== undefined,
    'it is not a regular expression',
  ),
);

export const ruleKeys = {
  movePins: key(
    'When a pin that the new version meets moves: if it is current (the default), in released packages, or never.',
    v.picklist(['current', 'released', 'never']),
  ),
  workspacePinsOnly: key('Only requirements with workspace: are pins on a sibling. Default: false.', v.boolean()),
  dependencyNotes: key(
    'When notes tell of updated siblings: always (the default), alone when there is nothing else, or never.',
    v.picklist(['always', 'alone', 'never']),
  ),
  defaultSection: key(
    'The heading of a commit that has no rule and whose type calls for no bump, or false to leave it out.',
    v.union([v.literal(false), text]),
  ),
  skipCommits: key('Texts or /patterns/. A commit whose message has one is left out.', v.array(marker)),
  bodyEntries: key(
    "Which typed lines of a commit's body are changes too: auto (the default), paragraphs, all or none.",
    v.picklist(['auto', 'paragraphs', 'all', 'none']),
  ),
  packagedFilesOnly: key(
    "A change counts only if the crate's include and exclude ship it. Default: false.",
    v.boolean(),
  ),
  indirectChanges: key(
    'Whether a change to a private member or a shared dependency table counts for the packages that ship it. Default: true.',
    v.boolean(),
  ),
  historyStart: key(
    'A first release holds only what came after this commit.',
    v.pipe(v.string(), v.regex(/^[0-9a-f]{7,64}$/, 'it must be a commit id of at least 7 hexadecimal digits')),
  ),
  lastRelease: key(
    'What records the last release: the tags (the default), or the files. Pre-release tags above those are then previews.',
    v.picklist(['tags', 'files']),
  ),
  changelogFormat: key(
    'The headings of a new changelog: by-type (the default) or by-bump.',
    v.picklist(['by-type', 'by-bump']),
  ),
  emptyNote: key(
    "The changelog's line for a release with nothing to list. Default: the one that the file has used.",
    v.pipe(text, v.regex(/^.*$/, 'it must be one line')),
  ),
};

import * as v from 'valibot';
import { WARNING_CODES } from '../support/problem-codes';
import { BUMPS } from '../version/bump';
import { addonKeys } from './addon-keys';
import { changeBump, changeTypes } from './change-types';
import { policyKeys, ruleKeys } from './policy-keys';
import { key, template, text } from './values';
import { versioningKeys } from './versioning-keys';

const label = v.union([template, v.strictObject({ command: v.union([text, v.array(template)]) })]);

const message = v.pipe(template, v.regex(/\S/, 'it must not be empty'));

const commitId = v.pipe(
  v.string(),
  v.regex(/^[0-9a-fA-F]{7,64}$/, 'each key must be a commit id of at least 7 hexadecimal digits'),
);

const packageEntry = v.strictObject({
  path: v.pipe(text, v.description("The package's folder, or a glob for several.")),
  name: key("Default: the name in its manifest, else its folder's.", text),
  watch: key('Globs of other paths whose changes release this package.', v.array(text)),
  ...versioningKeys,
});

const branchEntry = v.strictObject({
  name: v.pipe(text, v.description("The branch's name, a glob or a /pattern/.")),
  prerelease: key(
    "Makes it a channel: the label of its pre-releases, or true for the branch's name.",
    v.union([v.boolean(), template]),
  ),
  range: key(
    'Makes it a maintenance branch: the versions that it may release. Default: as its name says.',
    v.pipe(v.string(), v.regex(/^\d+(\.\d+)?(\.x){1,2}$/, 'it must be a range such as 1.x or 1.2.x')),
  ),
  distTag: key('The npm dist-tag of its releases.', template),
});

const policy = v.strictObject({
  bumps: key('The bumps allowed on the branches that match each glob.', v.record(text, v.array(v.picklist(BUMPS)))),
  maxMajor: key('The highest major version allowed.', v.pipe(v.number(), v.integer(), v.minValue(0))),
  singleStep: key('Refuse a version that skips a number.', v.boolean()),
  noWip: key('Refuse WIP, fixup! and squash! commits since the last release.', v.boolean()),
  passingChecks: key("Refuse while the forge's checks on the commit are failing.", v.boolean()),
});

/** The one definition of the config: its types, its validation and the JSON Schema all come from here. */
export const configSchema = v.strictObject({
  $schema: v.optional(v.string()),
  ...versioningKeys,
  commitMessage: key("The release commit's message. Default: learned, else chore(release): ${version}.", message),
  postReleaseMessage: key('The message of the commit that opens the next development version.', message),
  tagMessage: key(
    'The message of an annotated tag, or false for a lightweight tag. Default: learned, else the tag and the notes.',
    v.union([v.literal(false), template]),
  ),
  branches: key(
    'The branches that may be released from: globs, channels and maintenance branches. Default: any.',
    v.array(v.union([text, branchEntry])),
  ),
  baseBranch: key("The branch that releases usually come from. Default: the remote's default branch.", text),
  remote: key('The remote to push to. Default: the one that git push would use.', text),
  releaseBranch: key('Commit and push on a new branch of this name.', template),
  pullRequest: key('Release through a pull request, as --pull-request does. Default: false.', v.boolean()),
  separatePullRequests: key('One release pull request for each package or group. Default: false.', v.boolean()),
  pullRequestLabels: key(
    'Labels for the release pull request. Those that the repository lacks are created.',
    v.array(v.pipe(text, v.regex(/^[^,]*$/, 'a label must not hold a comma'))),
  ),
  commit: key('Whether to commit. Without a commit there is no tag or push.', v.boolean()),
  tag: key('Whether to tag.', v.boolean()),
  push: key('Whether to push.', v.boolean()),
  sign: key("Whether to sign the commit and the tag. Default: as git's config says.", v.boolean()),
  git: key('Which git implementation to use. Default: auto.', v.picklist(['auto', 'isomorphic', 'system'])),
  networkTimeout: key(
    'Seconds of silence after which a server is given up on. Default: 60.',
    v.pipe(v.number(), v.gtValue(0), v.maxValue(3600)),
  ),
  defaultBump: key('What a commit with no conventional type calls for. Default: a guess, patch or minor.', changeBump),
  changeTypes: key('The bump and the section for a type, a type(scope) or a /pattern/ on the subject.', changeTypes),
  commitOverrides: key(
    'By commit id: the message to read the commit as, or false to leave it out.',
    v.record(
      commitId,
      v.union([
        v.literal(false),
        v.pipe(
          v.string(),
          v.regex(/\S/, 'it must not be empty'),
          v.check((text) => text !== 'false', 'write false without quotes'),
        ),
      ]),
    ),
  ),
  preid: key('The pre-release label, or a command that prints it.', label),
  prereleaseStart: key(
    'The number that a new pre-release counter starts at, or false for no counter. Default: as the tags show, else 0.',
    v.union([v.literal(false), v.pipe(v.number(), v.safeInteger(), v.minValue(0))]),
  ),
  meta: key('Build metadata, or a command that prints it.', label),
  keepMeta: key(
    "Carry the current version's build metadata over. With count, its number rises with every bump.",
    v.union([v.boolean(), v.literal('count')]),
  ),
  learn: key("Whether to learn conventions from the project's last releases. Default: true.", v.boolean()),
  exclude: key('Globs of files that are never read as manifests and never edited.', v.array(text)),
  packages: key('Packages that are released on their own. Default: detected.', v.array(packageEntry)),
  packageSettings: key(
    "By package name, folder or glob: settings for detected packages. Paths start from the config's folder.",
    v.record(text, v.strictObject({ watch: packageEntry.entries.watch, ...versioningKeys })),
  ),
  ...policyKeys,
  ...ruleKeys,
  fixed: key(
    'Groups of package names or globs that are always released together, at one version.',
    v.array(v.array(text)),
  ),
  linked: key(
    'Groups of package names or globs that share one version when they are released, but need not all be.',
    v.array(v.array(text)),
  ),
  ignore: key('Names or globs of packages that are never released.', v.array(text)),
  privatePackages: key(
    'Makes private workspace members packages, and says whether they get versions and tags.',
    v.strictObject({ version: key('Default: true.', v.boolean()), tag: key('Default: true.', v.boolean()) }),
  ),
  updateInternalDependencies: key(
    'The smallest bump that moves a pin which the new version still meets. Default: patch.',
    v.picklist(['patch', 'minor']),
  ),
  ignoreChanges: key('Globs of paths whose changes call for no release and get no note.', v.array(text)),
  otherTools: key("Whether to read other release tools' settings. Default: true.", v.boolean()),
  policy: key('Rules that a release must meet. --force overrides them.', policy),
  strict: key('Refuse on any warning, as --strict does. Default: false.', v.boolean()),
  warnings: key(
    'By the code of a warning: off hides it, error refuses the release, and warn only prints it, even in strict mode.',
    v.strictObject(v.entriesFromList(WARNING_CODES, v.optional(v.picklist(['off', 'warn', 'error'])))),
  ),
  auditLog: key(
    'A file that gets one JSON line for each release, in the release commit.',
    v.pipe(
      text,
      v.check((path) => !path.includes('${'), 'it takes no placeholder'),
    ),
  ),
  ...addonKeys,
});

export type Config = v.InferOutput<typeof configSchema>;
/** The config as it is written, short forms included. */
export type WrittenConfig = v.InferInput<typeof configSchema>;
export type PackageEntry = v.InferOutput<typeof packageEntry>;
export type VersioningConfig = Pick<Config, keyof typeof versioningKeys>;

export type BranchEntry = NonNullable<Config['branches']>[number];
export type PackageSettings = NonNullable<Config['packageSettings']>[string];

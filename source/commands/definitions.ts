// Every command and flag. The help and the completion scripts are made from this list, and a handler loads when it runs.
import type { Handler } from './handler';

export type OptionDefinition = [
  flags: string,
  help: string,
  traits?: { choices?: string[]; conflicts?: string; isRepeated?: boolean; isNumber?: boolean },
];

export interface Definition {
  name: string;
  /** Another name, for those who are used to it. */
  alias?: string;
  description: string;
  argument?: [name: string, help: string, choices?: string[]];
  /** A string starts a group in the help. */
  options?: (OptionDefinition | string)[];
  examples: [command: string, effect: string][];
  commands?: Definition[];
  load?: () => Promise<Handler<never>>;
}

const COMMON: OptionDefinition[] = [
  ['--json', 'print one JSON document on stdout, and all else on stderr'],
  ['-C, --cwd <dir>', 'work in this folder'],
  ['--config <file>', 'use this config file'],
];
const WRITING: OptionDefinition[] = [['-n, --dry-run', 'show what would be done, and change nothing'], ...COMMON];
const ASKING: OptionDefinition[] = [['-y, --yes', 'go ahead without asking'], ...WRITING];
const PACKAGE: OptionDefinition = [
  '-p, --package <name>',
  'this package; a glob works, and so do several',
  { isRepeated: true },
];
const REMOTE: OptionDefinition = ['--remote <name>', 'the remote; default: the one that git push would use'];
const STRICT: OptionDefinition = ['--strict', 'treat every warning as an error'];
const LABELS: OptionDefinition[] = [
  ['--preid <label>', 'the pre-release label, such as beta'],
  ['--prerelease-start <n>', 'the first number of a pre-release counter, or none'],
  ['--meta <text>', 'build metadata, such as ${sha}'],
  ['--keep-meta', 'carry the current build metadata over'],
  ['--by <n>', 'the size of the step', { isNumber: true }],
];
const FORGE_RELEASE: OptionDefinition[] = [
  ['--forge-release', 'create a GitHub, GitLab or Gitea release'],
  ['--attach <glob>', 'attach these files to it; may be repeated', { isRepeated: true }],
  ['--draft', 'leave it as a draft'],
  ['--no-draft', 'publish it, whatever the config says'],
];
const OTP: OptionDefinition = ['--otp <code>', 'a one-time password for the npm registry'];
const NPM_PUBLISHING: OptionDefinition[] = [
  ['--dist-tag <tag>', 'the npm dist-tag to publish under'],
  ['--access <level>', 'who may install a scoped npm package', { choices: ['public', 'restricted'] }],
  OTP,
];
const EXTENSION_NAME: Definition['argument'] = ['<name>', 'its name, or its path in the config'];

const TAG_COMMANDS: Definition[] = [
  {
    name: 'list',
    description: 'list the release tags, with date, author and whether they are pushed',
    options: [['--offline', 'do not ask the remote'], REMOTE, PACKAGE, ...COMMON],
    examples: [['tag list', 'highest first']],
    load: async () => (await import('./tag')).list,
  },
  {
    name: 'create',
    description: 'tag HEAD with the version in the files',
    argument: ['[bump]', 'where no file holds the version: a version or a bump'],
    options: [
      ['-m, --message <text>', 'the tag message'],
      ['--tag-format <text>', 'the tag, such as v${version}'],
      ['--sign', 'sign the tag'],
      ['--push', 'push the tag too'],
      REMOTE,
      ['--allow-dirty', 'go ahead with uncommitted changes'],
      ['--force', 'skip the version and policy checks; never replaces a tag'],
      STRICT,
      PACKAGE,
      ...LABELS,
      ...ASKING,
    ],
    examples: [
      ['tag create --push', 'after a release branch is merged'],
      ['tag create minor', 'where tags alone hold the version'],
    ],
    load: async () => (await import('./tag')).create,
  },
  {
    name: 'push',
    description: 'push release tags that the remote lacks',
    argument: ['[tags...]', 'tags or versions; default: the last release'],
    options: [['--all', 'every release tag'], REMOTE, PACKAGE, ...ASKING],
    examples: [
      ['tag push', 'the last release'],
      ['tag push --all', 'all of them'],
    ],
    load: async () => (await import('./tag')).push,
  },
  {
    name: 'delete',
    description: 'delete release tags, after asking',
    argument: ['<tags...>', 'tags or versions'],
    options: [['--remote [name]', 'on the remote too'], PACKAGE, ...ASKING],
    examples: [
      ['tag delete v1.4.2', 'here only'],
      ['tag delete v1.4.2 --remote --yes', 'on the remote too'],
    ],
    load: async () => (await import('./tag')).remove,
  },
];

const EXTENSION_COMMANDS: Definition[] = [
  {
    name: 'add',
    alias: 'install',
    description: 'add an extension from a folder or a git URL',
    argument: ['<source>', 'a folder, or a git URL with //subfolder and #branch-or-tag if needed'],
    options: WRITING,
    examples: [
      ['extension add tools/sync', 'use a folder of this repository'],
      ['extension add https://example.com/tools.git//sync#v1.2.0', 'copy a folder of another one'],
    ],
    load: async () => (await import('./extension')).add,
  },
  {
    name: 'list',
    description: 'list the extensions',
    options: COMMON,
    examples: [['extension list --json', 'list them for a script']],
    load: async () => (await import('./extension')).list,
  },
  ...(['enable', 'disable'] as const).map((name): Definition => ({
    name,
    description: `${name} an extension`,
    argument: EXTENSION_NAME,
    options: WRITING,
    examples: [[`extension ${name} sync`, name === 'enable' ? 'run it in releases again' : 'keep it, and skip it']],
    load: async () => (await import('./extension'))[name],
  })),
  {
    name: 'remove',
    alias: 'uninstall',
    description: 'remove an extension',
    argument: EXTENSION_NAME,
    options: ASKING,
    examples: [['extension remove sync', 'remove it, with the copy that add made']],
    load: async () => (await import('./extension')).remove,
  },
];

const COMMANDS: Definition[] = [
  {
    name: 'status',
    description: 'show the next versions, the changes behind them, and what is not counted',
    options: [
      PACKAGE,
      ['--changed', 'select each package that has changed'],
      ['--delivery', 'ask the remote, the registries and the forge whether they have each last release'],
      [
        '--since <ref>',
        'only what this branch adds, and the versions after a merge into ref',
        { conflicts: 'delivery' },
      ],
      ['--require-change', 'with --since: exit 1 if a package changed and nothing says how'],
      [
        '--format <format>',
        'github annotates a job; markdown suits a summary',
        { choices: ['text', 'github', 'markdown'] },
      ],
      ...LABELS,
      STRICT,
      ...COMMON,
    ],
    examples: [
      ['status', 'why this version'],
      ['status --delivery', 'is the last release published, and on the forge'],
      ['status --since main --require-change', 'check a pull request'],
      ['status --json', 'the same, for a script'],
    ],
    load: async () => (await import('./status')).status,
  },
  {
    name: 'show',
    description: 'print the version',
    options: [
      ['--next [bump]', 'the version that a bump would give; default: auto'],
      ['--style <style>', 'semver, public, pep440, docker, describe, branch and more, or a template'],
      ['--branch', 'past the tag, add the distance, the commit and the branch'],
      ['--all', 'every package, each with its name'],
      ['--exact', 'fail unless HEAD has the tag of this version', { conflicts: 'next' }],
      PACKAGE,
      ...LABELS,
      ...COMMON,
    ],
    examples: [
      ['show', '1.4.2'],
      ['show --next', 'what the commits call for'],
      ['show --style describe', '1.4.2-2-g5bd60a7'],
      ["show --style '${major}.${minor}'", '1.4'],
    ],
    load: async () => (await import('./show')).show,
  },
  {
    name: 'check',
    description: 'see whether the files, the tags and the config agree',
    options: [
      ['--fix', 'show and fix the files that disagree'],
      ['--require-tags', 'fail if the version in the files, or a release commit, has no tag'],
      ['--format <format>', 'github annotates file and line', { choices: ['text', 'github'] }],
      STRICT,
      PACKAGE,
      ...ASKING,
    ],
    examples: [
      ['check', 'exit 1 if anything disagrees'],
      ['check --fix', 'fix the files'],
      ['check --format github', 'in a workflow'],
    ],
    load: async () => (await import('./check')).check,
  },
  {
    name: 'explain',
    description: 'show what was detected and learned, and test it on the last five releases',
    options: [PACKAGE, ...COMMON],
    examples: [
      ['explain', 'which past releases it would have made exactly'],
      ['explain --json', 'the same, for a script'],
    ],
    load: async () => (await import('./explain')).explain,
  },
  {
    name: 'init',
    description: 'write what was detected and learned as .releaserc.json',
    argument: ['[version]', 'for a new VERSION file; default: the last release, or 0.1.0'],
    options: [
      ['--no-version-file', 'create no VERSION file'],
      ['--force', 'replace a config that is there'],
      [
        '--ci [forge]',
        'write a workflow that releases, and no config',
        { choices: ['github', 'gitlab', 'gitea', 'forgejo'] },
      ],
      ['--from <repo@ref>', 'with --ci: the repository that the job gets release-wizard from'],
      ...ASKING,
    ],
    examples: [
      ['init', 'see the config, then write it'],
      ['init 1.0.0 --yes', 'start a VERSION file at 1.0.0'],
      ['init --ci', 'see a workflow for this project, then write it'],
    ],
    load: async () => (await import('./init')).init,
  },
  {
    name: 'notes',
    description: 'print the notes of the coming release, or of a past one',
    argument: ['[version]', 'a released version or its tag, or a bump'],
    options: [PACKAGE, ...LABELS, ...COMMON],
    examples: [
      ['notes', 'of the coming release'],
      ['notes 1.4.2', 'from the changelog, or else from the commits'],
    ],
    load: async () => (await import('./notes')).notes,
  },
  {
    name: 'changelog',
    description: 'work on a changelog that has a file for each version',
    options: COMMON,
    examples: [['changelog merge', 'join the files into CHANGELOG.md']],
    commands: [
      {
        name: 'merge',
        description: "add each version's file to one changelog, unless that has the version",
        options: [
          ['--from <path>', 'the files; default: as the config says, else .changes/v${version}.md'],
          ['--output <file>', 'the changelog; default: CHANGELOG.md'],
          ['--header <file>', 'the text at the top of a new changelog'],
          PACKAGE,
          ...WRITING,
        ],
        examples: [["changelog merge --from 'notes/${version}.md'", 'join these files']],
        load: async () => (await import('./changelog')).merge,
      },
    ],
  },
  {
    name: 'tag',
    description: 'list, create, push or delete release tags',
    options: COMMON,
    examples: [
      ['tag list', 'see the releases'],
      ['tag create --push', 'tag the version in the files'],
    ],
    commands: TAG_COMMANDS,
  },
  {
    name: 'publish',
    description: 'publish tags that exist, and skip what is done already',
    argument: ['[tags...]', 'tags or versions; default: those on HEAD, else the last release'],
    options: [
      ['--publish', 'publish to the registry; the default if nothing else is asked for'],
      ['--no-publish', 'leave the registry out'],
      ...NPM_PUBLISHING,
      ...FORGE_RELEASE,
      ['--no-forge-release', 'leave the forge out'],
      STRICT,
      REMOTE,
      PACKAGE,
      ...ASKING,
    ],
    examples: [
      ['publish --yes', 'in a job that a pushed tag starts'],
      ['publish v1.4.2 --dry-run', 'see what is still missing'],
      ["publish --attach 'dist/*.zip'", 'a forge release with files'],
    ],
    load: async () => (await import('./publish')).publish,
  },
  {
    name: 'completion',
    description: 'print a completion script for a shell',
    argument: ['<shell>', 'the shell', ['bash', 'zsh', 'fish']],
    options: COMMON,
    examples: [
      ['completion bash', 'for source <(…) in ~/.bashrc'],
      ['completion zsh > "${fpath[1]}/_release-wizard"', ''],
      ['completion fish > ~/.config/fish/completions/release-wizard.fish', ''],
    ],
    load: async () => (await import('./completion')).completion,
  },
  {
    name: 'resume',
    description: 'finish an unfinished release',
    options: [...ASKING, ['--skip', 'give up on the step that failed, and go on with the next'], OTP],
    examples: [
      ['resume --dry-run', 'see what is left'],
      ['resume --yes', 'do it'],
    ],
    load: async () => (await import('./recover')).resume,
  },
  {
    name: 'undo',
    description: 'take the last release back',
    options: [
      ...ASKING,
      ['--revert', 'for a pushed release: make a commit that reverts it'],
      ['--delete-tag', 'for a pushed release: delete its tags here and on the remote'],
      ['--force', 'assume that a push did not land, if the remote cannot be asked'],
    ],
    examples: [
      ['undo', 'restore files, commits and tags'],
      ['undo --revert --delete-tag', 'take back a pushed release'],
    ],
    load: async () => (await import('./recover')).undo,
  },
  {
    name: 'change',
    description: 'record a bump and a note for the next release',
    argument: ['[bump]', 'what the change calls for', ['major', 'minor', 'patch', 'none']],
    options: [['-m, --message <text>', 'the note, for the changelog'], PACKAGE, ...WRITING],
    examples: [
      ['change', 'be asked for each part'],
      ['change minor -m "Add a dimmer"', 'record a feature'],
      ['change patch -p oar -m "Seal the blade"', 'record a fix of one package'],
    ],
    load: async () => (await import('./change')).change,
  },
  {
    name: 'run',
    description: 'run a pipeline of the config, here or on past releases',
    argument: ['<pipeline>', 'its name under "pipelines"'],
    options: [
      ['--at <tag>', 'run on an export of this tag; a glob works, and so do several', { isRepeated: true }],
      ['--force', 'run again on tags that are built already'],
      ...WRITING,
    ],
    examples: [
      ['run build', 'run it in the work tree'],
      ["run build --at 'v1.*'", 'build each 1.x into builds/<tag>/'],
    ],
    load: async () => (await import('./run')).run,
  },
  {
    name: 'extension',
    description: 'manage extensions',
    options: COMMON,
    examples: [
      ['extension add tools/sync', 'use an extension'],
      ['extension list', 'see which there are'],
    ],
    commands: EXTENSION_COMMANDS,
  },
];

export const PROGRAM: Definition = {
  name: 'release-wizard',
  description: 'Finds where the version lives, recommends a bump, shows the diff, then commits, tags and pushes.',
  argument: [
    '[bump...]',
    'auto, major, minor, patch, premajor, preminor, prepatch, prerelease, release, build, post, parts (minor=5 patch=2), or a version',
  ],
  options: [
    ['-y, --yes', 'no prompts; the bump defaults to auto'],
    ['-n, --dry-run', 'show the diffs, the steps and any problems, and change nothing'],
    ...COMMON,
    'Version:',
    ...LABELS,
    ['-p, --package <name>', 'release this package; a glob works, and so do several', { isRepeated: true }],
    ['--changed', 'release each package that has changed'],
    'Steps:',
    ['--changelog', 'create a changelog if there is none'],
    ['--no-changelog', 'leave the changelog alone'],
    ['--no-commit', 'only write the files'],
    ['--no-tag', 'make no tag'],
    ['--no-push', 'push nothing'],
    ['--no-hooks', 'skip hooks, extensions and npm version scripts'],
    ['--pull-request', 'open or update a release pull request; once it is merged, tag it'],
    ['--no-pull-request', 'release directly, whatever the config says'],
    ['--publish', "publish with the ecosystem's own tool"],
    ['--no-publish', 'publish nothing, whatever the config says'],
    ['--snapshot <tag>', 'only publish the changed packages, under this dist-tag, with no commit or tag'],
    ...NPM_PUBLISHING,
    ...FORGE_RELEASE,
    ['--no-forge-release', 'create none, whatever the config says'],
    'Git:',
    ['-m, --message <text>', 'the commit message'],
    ['--tag-format <text>', 'the tag, such as v${version}'],
    ['--remote <name>', 'the remote to push to'],
    ['--release-branch <name>', 'commit and push on a new branch'],
    ['--sign', 'sign the commit and the tag'],
    ['--no-verify', "skip git's hooks"],
    ['--git <adapter>', 'which git to use', { choices: ['auto', 'isomorphic', 'system'] }],
    'Checks:',
    ['--allow-dirty', 'go ahead with uncommitted changes, and leave them out'],
    ['--force', 'skip the version, policy and consistency checks; never forces a push'],
    STRICT,
  ],
  examples: [
    ['', 'open the wizard'],
    ['--dry-run', 'see what a release would do'],
    ['--yes', 'release what the commits call for'],
    ['minor --yes --no-push', 'commit and tag a minor release'],
    ['prerelease --preid beta', 'make the next beta'],
    ['--changed --yes', 'release the changed packages'],
    ['--snapshot canary --yes', 'publish this branch for testing'],
  ],
  commands: COMMANDS,
  load: async () => (await import('./release')).release,
};

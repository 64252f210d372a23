// The keys for what runs around a release.
import * as v from 'valibot';
import { withoutCredentials } from '../support/secrets';
import { command, commands, key, template, text } from './values';

/** A URL without credentials, because it goes into the Plan, which is printed and stored. */
const address = v.pipe(
  text,
  v.check((url) => withoutCredentials(url) === url, 'it must not hold a user name or a token'),
);

const webAddress = v.pipe(
  address,
  v.check((url) => /^https?:\/\//.test(url) && URL.canParse(url), 'it must be a URL that starts with https://'),
);

const args = key('More words for the publishing command.', v.array(template));
const off = v.literal(false);

const hooks = v.strictObject({
  beforeBump: key('Before anything is written.', commands),
  afterBump: key('After the files are written. Tracked files that it changes join the commit.', commands),
  beforePush: key('After the commit and the tag. A failure still takes the release back.', commands),
  afterRelease: key('Last of all, if a tag was made.', commands),
});

const pipeline = v.strictObject({
  run: v.pipe(commands, v.description('The commands, in order.')),
  artifacts: key('Globs of the files that run --at keeps under builds/<tag>/.', v.array(text)),
});

const pipelineName = v.pipe(v.string(), v.regex(/^\w[\w.-]*$/, 'a name may hold only letters, digits and _.-'));

const extension = v.strictObject({
  path: v.pipe(text, v.description('The folder that holds its extension.yaml.')),
  enabled: key('Default: true.', v.boolean()),
  config: key('Handed to the extension as it is.', v.record(v.string(), v.unknown())),
});

const npm = v.strictObject({
  tool: key('Default: as packageManager or the lock file says, else npm.', v.picklist(['npm', 'pnpm', 'yarn', 'bun'])),
  registry: key("Default: the tool's own choice.", webAddress),
  tag: key("The dist-tag. Default: a pre-release's label, else latest.", template),
  access: key(
    "Who may install a scoped package. Default: the tool's own choice.",
    v.picklist(['public', 'restricted']),
  ),
  stage: key('Whether a version is only staged, for a maintainer to approve. Default: false.', v.boolean()),
  args,
});

const cargo = v.strictObject({ registry: key("The name of a registry in Cargo's config.", text), args });

const python = v.strictObject({
  tool: key('Default: uv if there is a uv.lock or uv is installed, else twine.', v.picklist(['uv', 'twine'])),
  repository: key(
    'pypi, testpypi, a name that the tool knows, or the URLs of another index.',
    v.union([
      v.pipe(v.string(), v.regex(/^\w[\w.-]*$/, 'it must be a name; give a URL as { "uploadUrl": "…" }')),
      v.strictObject({
        uploadUrl: v.pipe(webAddress, v.description('Where files are uploaded.')),
        indexUrl: key('Its simple index, which is asked what is published already.', webAddress),
      }),
    ]),
  ),
  args,
});

const publishWith = v.strictObject({
  npm: key('How npm packages are published, or false to leave them out.', v.union([off, npm])),
  cargo: key('How crates are published, or false to leave them out.', v.union([off, cargo])),
  python: key('How Python packages are published, or false to leave them out.', v.union([off, python])),
  rehearse: key('Whether each package is packed and verified before the push. Default: true.', v.boolean()),
  command: key("Publishes each package, in its folder, instead of its ecosystem's tool.", command),
  packages: key(
    'By package name or glob: a command of its own, or false to leave it out.',
    v.record(text, v.union([off, command])),
  ),
});

const forge = v.strictObject({
  type: key('Default: told from the host.', v.picklist(['github', 'gitlab', 'gitea'])),
  url: key("The repository's web page. Default: derived from the remote's URL.", webAddress),
  files: key(
    "Globs of the files to attach to a release, from the package's folder. Or such a list by package name or glob.",
    v.union([v.array(template), v.record(text, v.array(template))]),
  ),
  draft: key('Whether a release is left as a draft. Default: false.', v.boolean()),
});

const downstream = v.strictObject({
  url: v.pipe(address, v.description('Its git URL.')),
  branch: key('Default: its default branch.', text),
  package: key('The package to release there, if it has several.', text),
  follows: key('The package here whose version it gets. Default: the main one.', text),
});

export const addonKeys = {
  hooks: key('Commands to run during a release.', hooks),
  pipelines: key('Named lists of commands, for release-wizard run.', v.record(pipelineName, pipeline)),
  extensions: key('Programs that run before and after the files are written.', v.array(extension)),
  // Each switch is separate from its settings, so that setting `publishWith` or `forge` never turns a feature on.
  publishing: key('Whether to publish after the push, as --publish does. Default: false.', v.boolean()),
  publishWith: key('How to publish. It does not switch publishing on.', publishWith),
  forgeRelease: key('Whether to create a release on the forge, as --forge-release does. Default: false.', v.boolean()),
  forge: key('Where the forge is. It does not switch forge releases on.', forge),
  releaseComments: key(
    'Whether to comment on the pull requests and issues that a release ships. Default: false.',
    v.boolean(),
  ),
  floatingTags: key(
    'Tags that follow the releases: "major" for v1 and "minor" for v1.4. True means ["major"]. Default: none.',
    v.union([v.boolean(), v.array(v.picklist(['major', 'minor']))]),
  ),
  downstream: key(
    'Other repositories that get the same version after the push, by their own config.',
    v.array(v.union([address, downstream])),
  ),
};

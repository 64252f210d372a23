// What kind of file a path names: vendored, an example, a lock file, a test, docs, CI, or a record of releases.
import { ancestorsOf, baseOf, dirOf, isWithin, relativeTo } from './paths';

const VENDORED = String.raw`_*(fixtures?|testdata|test[-_]data|mocks?)_*|vendor(ed)?|_vendor|third[-_]?party|3rdparty|external|extern|deps|node_modules|dist|\.yarn|\.venv`;
const IGNORED_FOLDER = new RegExp(
  `(^|/)(${VENDORED}|_*(tests?|snapshots?)_*|e2e|specs?|examples?|samples?|demos?|playgrounds?|templates?|benchmarks?|benches)(/|$)`,
  'i',
);
const VENDORED_OR_BUILT_FOLDER = new RegExp(
  `(^|/)(${VENDORED}|[^/]*\\.docset|_build|_site|versioned_docs|Pods)(/|$)`,
  'i',
);
const BUILT_FILE = /(^|[./-])(min|bundle|umd)\.\w+$|\.map$|(^|\/)build\/.*\.(js|css)$/i;

/** Drops the folders shared with `cwd`, so that running inside examples/demo does not ignore that package. */
function folderOf(path: string, cwd: string): string {
  const shared = ancestorsOf(cwd).find((dir) => isWithin(dir, path)) ?? '';
  return dirOf(relativeTo(shared, path));
}

/** Whether a file is a fixture, an example or vendored. */
export function isIgnoredPath(path: string, cwd: string): boolean {
  return IGNORED_FOLDER.test(folderOf(path, cwd));
}

/** Whether a file is a fixture, vendored or built. Unlike examples and tests, these never get tracking lines. */
export function isVendoredOrBuilt(path: string, cwd: string): boolean {
  return BUILT_FILE.test(path) || VENDORED_OR_BUILT_FOLDER.test(folderOf(path, cwd));
}

/** Such as Cargo.lock, pnpm-lock.yaml or gradle.lockfile, but not file-lock.ts. */
export const isLockFile = (path: string): boolean =>
  /\.lock(b|file)?$|(^|[._-])(lock|shrinkwrap)\.(json|ya?ml|toml|hcl)$/i.test(baseOf(path));

export const isEditorSetting = (path: string): boolean => /(^|\/)\.(vscode|idea)\//.test(path);

export const isDocumentation = (path: string): boolean => /\.(md|rst|adoc|html)$|(^|\/)docs?\//i.test(path);

const DEPENDENCIES =
  /^go\.(mod|sum)$|(^|[._-])(requirements|constraints)([._-].*)?\.(txt|in|ya?ml)$|\.resolved$|\.versions\.toml$|^\.pre-commit|^(gem|pod|pip)file(\.|$)/i;

/** A lock file, or a list of requirements such as go.mod. */
export const listsDependencies = (path: string): boolean => isLockFile(path) || DEPENDENCIES.test(baseOf(path));

export const isProse = (path: string): boolean => /\.(md|mdx|markdown|rst|adoc|txt)$|^readme/i.test(baseOf(path));

const RECORD = String.raw`\.?change(s|sets?|[-_]?logs?)|history|news|release[-_]?notes|releases|whats[-_]?new|blog|_posts`;
/** A folder has just that name, or `.d` after it. A file may add a version, a language or a word such as "old". */
const RELEASE_RECORD = new RegExp(
  String.raw`(^|/)(${RECORD})((\.d)?/|([-_.](v?\d[\w.]*|[a-z]{2}|old|archive|legacy))*(\.\w+)?$)`,
  'i',
);

/** Whether a file records releases, by its name or its folder's. A source file may well be called history.ts. */
export const isReleaseRecord = (path: string): boolean =>
  /\.(r?md|mdx|markdown|rst|txt|adoc|rdoc|html|xml)$|(^|\/)[^./]+$/i.test(path) && RELEASE_RECORD.test(path);

type InternalKind = 'ci' | 'test' | 'docs' | 'chore';

/** Files that users of a release never get to see. The first that matches decides. */
const INTERNAL: [InternalKind, RegExp][] = [
  [
    'ci',
    /^\.(github|circleci|gitlab|buildkite|woodpecker|forgejo|gitea|ci)\/|^(\.travis|\.gitlab-ci|\.?appveyor|azure-pipelines|\.drone|\.pre-commit-config|\.?codecov)\.ya?ml$|^Jenkinsfile$/,
  ],
  [
    'test',
    /(^|\/)(tests?|specs?|__tests__|__snapshots__|testdata|e2e|[\w.]+\.Tests?)\/|[._-](test|spec)\.\w+$|(^|\/)(test_[^/]*|conftest)\.py$/,
  ],
  [
    'docs',
    /^(docs?|documentation)\/|(^|\/)(readme|change-?log|changes|history|news|contributing|code_of_conduct|security|authors)(([._-][\w-]+)?\.(r?md|mdx|markdown|rst|txt|[ar]doc)|[_-][\w-]+)?$/i,
  ],
  ['chore', /(^|\/)\.(gitignore|gitattributes|editorconfig|mailmap)$|^\.(vscode|idea|devcontainer)\//],
];

/** The kind of these files, if all of them are internal. */
export function internalKindOf(paths: readonly string[]): InternalKind | undefined {
  let first = INTERNAL.length;
  for (const path of paths) {
    const index = INTERNAL.findIndex(([, pattern]) => pattern.test(path));
    if (index === -1) return undefined;
    first = Math.min(first, index);
  }
  return INTERNAL[first]?.[0];
}

const SIDE_PROJECT = /(^|\/)(docs?|documentation|(web)?site|www|apps|scripts?|tools?|tooling|xtask|fuzz)(\/|$)/i;
const CODE =
  /\.([cm]?[jt]sx?|vue|svelte|s?css|py|rs|go|java|kt|scala|swift|dart|rb|php|exs?|cs|fs|[ch](pp|xx|c|h)?|mm?|proto|sql|graphql)$/;

export const isSite = (dir: string): boolean => /^(docs?|documentation|(web)?site|www)$/i.test(dir);

/** Whether a folder supports a library without being part of it: its site, examples, tests or tools. */
export const isSideProject = (dir: string): boolean => SIDE_PROJECT.test(dir) || IGNORED_FOLDER.test(dir);

/** Whether a file may be part of what is shipped, as opposed to settings, scripts, tests and docs. */
export function isProductCode(path: string): boolean {
  const isSetting = /^\.|\.(config|conf|setup|workspace)\.|^(gulp|grunt|nox)file\./i.test(baseOf(path));
  return (
    CODE.test(path) && !isSetting && !path.startsWith('.') && !isSideProject(dirOf(path)) && !internalKindOf([path])
  );
}

/** A file in which a release tool records the versions that it has released. */
export const isReleaseManifest = (path: string): boolean => baseOf(path) === '.release-please-manifest.json';

/** Whether a folder is under one such as `packages/` or `services/`, whose contents are usually released separately. */
export const isModuleFolder = (dir: string): boolean =>
  /^(services|packages|apps|modules|components|plugins)\//.test(dir);

export const CHANGE_DIR = '.changeset';

/**
 * Change files that a pre-release has used may be in `pre/`. README.md, AGENTS.md and the like are not change files.
 */
export const isChangeFile = (path: string): boolean =>
  path.startsWith(CHANGE_DIR) &&
  [CHANGE_DIR, `${CHANGE_DIR}/pre`].includes(dirOf(path)) &&
  /^(?!\.|(readme|agents|claude|gemini)\.md$).+\.md$/i.test(baseOf(path));

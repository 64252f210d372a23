import type { FoundManifest } from '../detectors/detector';
import { ancestorsOf, baseOf, dirOf, isWithin, relativeTo } from '../support/paths';

const VENDORED = String.raw`_*(fixtures?|testdata|test[-_]data|mocks?)_*|vendor(ed)?|_vendor|third[-_]?party|3rdparty|external|extern|deps|node_modules|dist|\.yarn|\.venv`;
const IGNORED_FOLDER = new RegExp(
  `(^|/)(${VENDORED}|_*(tests?|snapshots?)_*|e2e|specs?|examples?|samples?|demos?|playgrounds?|templates?|benchmarks?|benches)(/|$)`,
  'i',
);
const VENDORED_OR_BUILT_FOLDER = new RegExp(
  `(^|/)(${VENDORED}|[^/]*[-_]dist|[^/]*\\.docset|_build|_site|versioned_docs|Pods)(/|$)`,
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

/**
 * Like `isIgnoredPath`, but a public member of a workspace is a package whatever its own folder is called:
 * `packages/mock` is one, and `examples/basic` is not.
 */
export function isIgnoredManifest(manifest: FoundManifest, cwd: string): boolean {
  return isIgnoredPath(isPublicMember(manifest) ? manifest.dir : manifest.path, cwd);
}

export function isPublicMember({ workspace, dir, name, isPrivate, definition }: FoundManifest): boolean {
  return workspace !== undefined && workspace !== dir && name !== undefined && definition !== undefined && !isPrivate;
}

export const isLockFile = (path: string): boolean => /(^|[.-])(lock|shrinkwrap)(\.|$)/i.test(baseOf(path));

export const isDocumentation = (path: string): boolean => /\.(md|rst|adoc|html)$|(^|\/)docs?\//i.test(path);

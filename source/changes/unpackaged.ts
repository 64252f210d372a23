// "packagedFilesOnly": the paths that their manifest leaves out of the package.
import type { FoundManifest } from '../detectors/detector';
import { pathMatcher } from '../support/globs';
import { ancestorsOf, dirOf, relativeTo } from '../support/paths';

export function unpackagedMatcher(manifests: readonly FoundManifest[]): (path: string) => boolean {
  const byDir = new Map(
    manifests.flatMap(({ dir, packaged }) => (packaged ? [[dir, listMatcher(packaged)] as const] : [])),
  );
  return (path) => {
    const dir = ancestorsOf(dirOf(path)).find((folder) => byDir.has(folder));
    return dir !== undefined && !byDir.get(dir)?.(relativeTo(dir, path));
  };
}

/** As in .gitignore, the last pattern that matches decides, and one without a slash matches at any depth. */
function listMatcher(patterns: readonly string[]): (path: string) => boolean {
  const rules = patterns.map((pattern) => {
    const bare = pattern.replace(/^!|\/$/g, '');
    const glob = bare.includes('/') ? bare.replace(/^\.?\//, '') : `**/${bare}`;
    return { isPackaged: !pattern.startsWith('!'), matches: pathMatcher([glob]) };
  });
  return (path) => rules.findLast(({ matches }) => matches(path))?.isPackaged ?? false;
}

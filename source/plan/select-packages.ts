// Finds the packages and the past releases that a command line names.
import { existsSync, realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { packagesHere } from '../project/layout/configured-layout';
import { namesOf } from '../project/package-version';
import type { Package, Project } from '../project/project';
import type { Release } from '../releases/release';
import { unique } from '../support/collections';
import { globMatcher } from '../support/globs';
import { usageError } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { listed } from '../support/text';

/**
 * The folders that a typed path may mean, such as `.\packages\b\`, `../b` or an absolute one. It is resolved from the
 * working folder first, then from the root.
 */
function pathsTyped({ repository: { root }, cwd }: Project, text: string): string[] {
  if (!/[\\/]/.test(text)) return [];
  return [cwd, ''].map((from) => {
    const path = resolve(root, from, text.replaceAll('\\', '/'));
    // The real path has the disk's own capitals.
    return relative(root, existsSync(path) ? realpathSync.native(path) : path).replaceAll(sep, '/') || '.';
  });
}

/** The packages that names, folders or globs pick. One that picks none is an error. */
export function packagesNamed(project: Project, patterns: readonly string[]): Package[] {
  const { packages } = project;
  return unique(
    patterns.flatMap((pattern) => {
      const exact = packages.filter(({ name }) => name === pattern);
      const matches = globMatcher([pattern]);
      // A lone star should not stop at the slash of a scoped name.
      const picked =
        exact.length > 0
          ? exact
          : packages.filter(
              (pkg) => pattern === '*' || [...namesOf(pkg), pkg.dir || '.'].some((name) => matches(name)),
            );
      if (picked.length > 0) return picked;
      const typed = pathsTyped(project, pattern).map((path) => globMatcher([path]));
      const inFolder = typed
        .map((isIt) => packages.filter(({ dir }) => isIt(dir || '.')))
        .find(({ length }) => length > 0);
      if (inFolder) return inFolder;
      const names = packages.map(({ name }) => name);
      throw usageError(
        'unknown-package',
        `No package matches "${pattern}".`,
        `${didYouMean(pattern, names)}Known packages: ${listed(names, 8)}.`,
      );
    }),
  );
}

/** The packages that the patterns name, else the working folder's package, else all. */
export function selectPackages(project: Project, patterns: readonly string[] = []): Package[] {
  return patterns.length > 0 ? packagesNamed(project, patterns) : packagesHere(project);
}

/** As `selectPackages`, but at the root every package is meant, and not only the main one. */
export function packagesConcerned(project: Project, patterns: readonly string[] = []): Package[] {
  return patterns.length > 0 || project.cwd !== '' ? selectPackages(project, patterns) : project.packages;
}

/** `text` is a tag of any package, or a version of a selected one. */
export function releasesNamed(
  project: Project,
  selected: readonly Package[],
  text: string,
): { package: Package; release: Release }[] {
  const among = (
    packages: readonly Package[],
    isIt: (release: Release) => boolean,
  ): { package: Package; release: Release }[] =>
    packages.flatMap((pkg) => pkg.releases.filter(isIt).map((release) => ({ package: pkg, release })));
  const byTag = among(project.packages, ({ tag }) => tag.name === text);
  return byTag.length > 0 ? byTag : among(selected, ({ version }) => version.text === text.replace(/^v/, ''));
}

/** A group under "fixed" or "linked". Another tool's group may name unknown packages, and any may exclude with "!". */
export function groupMembers(project: Project, key: 'fixed' | 'linked', patterns: readonly string[]): Package[] {
  const isExact = !project.otherTools?.keys.includes(key) && !patterns.some((pattern) => pattern.startsWith('!'));
  if (isExact) return packagesNamed(project, patterns);
  const matches = globMatcher(patterns);
  return project.packages.filter((pkg) => namesOf(pkg).some(matches) || patterns.includes(pkg.dir || '.'));
}

// Warnings of files that a release does not update, although a user may expect it to.
import { plainFile } from '../detectors/plain-file';
import type { PackageRelease } from '../plan/package-release';
import { isIgnoredManifest } from '../project/ignored-manifests';
import { packageAt } from '../project/layout/configured-layout';
import { PLACEHOLDER_VERSION } from '../project/package-version';
import type { Package, Project } from '../project/project';
import { groupBy, pluck, unique, uniqueBy } from '../support/collections';
import { isLockFile } from '../support/path-kind';
import { warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { parseAny } from '../version/detect-scheme';
import { compareNumbers } from '../version/parts';
import type { SchemeName } from '../version/schemes';
import { driftedSites } from './version-sites';

/** Warns of files that past releases changed and this one does not. Packages released together share one warning. */
export function missingFromFootprint(
  releases: readonly PackageRelease[],
  isUntouched: (path: string) => boolean,
): Warning[] {
  const leftAlone = new Set(releases.flatMap(({ conventions }) => pluck(conventions.leftAlone ?? [], 'path')));
  return [...groupBy(releases, ({ package: { last } }) => last?.tag.commit).values()].flatMap((together) => {
    const paths = unique(together.flatMap(({ conventions }) => conventions.expectedFiles ?? [])).filter(
      (path) => isUntouched(path) && !leftAlone.has(path),
    );
    return paths.length > 0
      ? warning(
          'file-not-updated',
          `The commit of ${together[0].package.last?.tag.name} also changed ${listed(paths)}, which this release does not.`,
          'If that must change too, use "files" or an afterBump hook.',
          { path: paths[0] },
        )
      : [];
  });
}

/** Whether a version is the last release's, or a later one of the same major version. */
function keepsStep({ last }: Package, text: string, scheme?: SchemeName): boolean {
  const own = parseAny(text, scheme)?.release ?? [];
  return last !== undefined && own[0] === last.version.release[0] && compareNumbers(own, last.version.release) >= 0;
}

/** Warns of a manifest that is no longer part of the package, because it or the others were bumped by hand. */
export function driftedManifests(
  { package: pkg, version, conventions }: PackageRelease,
  project: Project,
  isUntouched: (path: string) => boolean,
): Warning[] {
  const isKnown = (path: string): boolean =>
    [...conventions.sites, ...(conventions.leftAlone ?? [])].some((place) => place.path === path);
  const drifted = driftedSites(project, pkg).filter(
    ({ path, text }) => !isLockFile(path) && isUntouched(path) && !isKnown(path) && keepsStep(pkg, text),
  );
  return uniqueBy(pkg.definition ? drifted : [], ({ path }) => path).map(({ path, text }) =>
    warning(
      'version-mismatch',
      `${path} has ${text} and ${pkg.definition?.path} has ${pkg.current?.text}, so ${path} does not get ${version.text}.`,
      'Give both the same version, or list it under "exclude".',
      { path },
    ),
  );
}

/** Warns if a release edits no version, although manifests in the package's folder have one. */
export function unchangedManifests(
  { package: pkg, version, conventions }: PackageRelease,
  project: Project,
): Warning[] {
  if (conventions.sites.length > 0 || pkg.settings.versionCommand) return [];
  const owned = new Set(project.packages.flatMap(({ manifests, keptVersion }) => (keptVersion ? [] : manifests)));
  // A Go module is released by its tag alone, so its website's package.json at 1.0.0 needs no warning.
  const isTagOnly = pkg.manifests.some(({ isPrivate }) => !isPrivate) && !pkg.keptVersion;
  const paths = project.manifests.flatMap((manifest) => {
    const { definition, dir, isPrivate, isSecondary, scheme } = manifest;
    if (!definition || owned.has(manifest) || isPrivate || PLACEHOLDER_VERSION.test(definition.text)) return [];
    if (packageAt(project.packages, dir) !== pkg || isIgnoredManifest(manifest, project.cwd)) return [];
    const isInStep = keepsStep(pkg, definition.text, scheme);
    // Nor does the version file of a schema or a copied library.
    const isAside = isTagOnly || (manifest.ecosystem === plainFile.name && dir !== pkg.dir);
    return (isSecondary ? isInStep && dir === pkg.dir : isInStep || !isAside)
      ? `${definition.path} (${definition.text})`
      : [];
  });
  return paths.length > 0
    ? [
        warning(
          'file-not-updated',
          `No manifest gets ${version.text}: the last release did not update ${listed(unique(paths))}.`,
          'To update a file, list it under "files" in the config.',
        ),
      ]
    : [];
}

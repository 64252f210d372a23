// A version that is named for the next release: by a `Release-As:` footer, a changelog's newest section, or a module path.

import type { Changelog } from '../../changelog/outline';
import { newestWrittenVersion } from '../../changelog/written-notes';
import type { Change } from '../../commits/change';
import type { SourceFile } from '../../files/project-files';
import type { Package } from '../../project/project';
import { isDefined } from '../../support/collections';
import { warning, type Warning } from '../../support/problem';
import { levelBetween } from '../../version/parts';
import type { Version } from '../../version/scheme';
import { isIncluded, revised, rowOfFile, type Row } from '../row';
import { withdrawalOf } from '../untagged';

/** Whether a named version can be the next one. */
function isAhead(pkg: Package, changelog: SourceFile | undefined, version: Version | undefined): version is Version {
  const { scheme, releases, last } = pkg;
  return (
    version !== undefined &&
    !releases.some((release) => scheme.compare(release.version, version) === 0) &&
    (!last || scheme.compare(version, last.version) > 0) &&
    !withdrawalOf(pkg, changelog, version)
  );
}

/** Drops named versions that cannot be next, and adds a row for a changelog or manifest that names one. */
export function withNamedVersions(pkg: Package, changelog: SourceFile | undefined, rows: readonly Row[]): Row[] {
  const checked = (change: Change): Change => {
    if (change.version === undefined) return change;
    const named = pkg.scheme.parse(change.version);
    if (!isAhead(pkg, changelog, named)) return { ...change, version: undefined, reason: undefined };
    // A pre-release goes by the level, which must lead to the named version.
    const level = pkg.lastStable ? levelBetween(pkg.lastStable.version, named) : 'minor';
    return { ...change, level, isExplicit: true, isGuess: false };
  };
  const ofFiles = [newestSection(pkg, changelog), demandedMajor(pkg)].filter(isDefined).map(rowOfFile);
  return [...rows, ...ofFiles].map((row) => (row.changes.some(({ version }) => version) ? revised(row, checked) : row));
}

/** Warns of each `Release-As:` footer that cannot be followed. */
export function unusedFooters(pkg: Package, changelog: SourceFile | undefined, rows: readonly Row[]): Warning[] {
  return rows
    .filter(isIncluded)
    .flatMap((row) => row.changes)
    .filter(({ version }) => version !== undefined && !isAhead(pkg, changelog, pkg.scheme.parse(version)))
    .map(({ reason }) => {
      const message = `Not followed, because it is not a ${pkg.scheme.name} version after the last release of ${pkg.name}: ${reason}.`;
      return warning('unused-release-as', message, 'Correct the commit under "commitOverrides".');
    });
}

function newestSection(pkg: Package, changelog: Changelog | undefined): Change | undefined {
  const { scheme, last, current } = pkg;
  const written = (changelog && newestWrittenVersion(changelog)) ?? '';
  // The heading "0.4" means 0.4.0 where the tags have three parts.
  const isShort = /^\d+\.\d+$/.test(written) && last?.version.release.length === 3 && !scheme.advance;
  const version = scheme.parse(isShort ? `${written}.0` : written);
  if (!changelog || !last || !isAhead(pkg, changelog, version)) return undefined;
  // "2.0.0-beta1" is the heading of 2.0.0-beta.1.
  if (version.pre && version.text.replace(/\W/g, '') === last.version.text.replace(/\W/g, '')) return undefined;
  if (current && !current.dev && scheme.compare(version, current) <= 0) return undefined;
  return {
    source: changelog.path,
    kind: 'changelog',
    description: `${version.text} section of ${changelog.path}`,
    version: version.text,
    reason: changelog.split
      ? `${changelog.split.pathOf(version.text)} has the notes of ${version.text}`
      : `${changelog.path} has a section for ${version.text}`,
  };
}

/** Go takes a module whose path ends in /v2 only as 2.x.y, whatever the commits say. */
function demandedMajor({ manifests, current, definition, tagFormat }: Package): Change | undefined {
  const manifest = manifests.find(({ major = 0 }) => major > (current?.release[0] ?? 0));
  if (!manifest || definition || manifest.tagFormat !== tagFormat) return undefined;
  const reason = `${manifest.path} names a module of major version ${manifest.major}`;
  return {
    source: manifest.path,
    kind: 'manifest',
    description: `module path in ${manifest.path}`,
    version: `${manifest.major}.0.0`,
    reason,
  };
}

// Which npm dist-tag a release is published under.
import type { PackageRelease } from '../../plan/package-release';
import { fill } from '../../support/placeholders';
import { isStable } from '../../version/scheme';
import { styles } from '../../version/styles';

export function distTagOf(
  release: PackageRelease,
  configured: string | undefined,
  inManifest: string | undefined,
): string | undefined {
  const written = release.distTag ?? configured;
  if (written && written !== 'latest') return fill(written, release.values);
  // A written "latest" is meant for the main line, and not for a beta or a backport with the same settings.
  return (inManifest === 'latest' ? undefined : inManifest) ?? defaultDistTag(release) ?? written;
}

/** A beta or a backport must not become `latest`. npm refuses a dist-tag that parses as a range, such as `1.x`. */
function defaultDistTag(release: PackageRelease): string | undefined {
  const { version, values } = release;
  if (isStable(version)) return release.isLatest ? undefined : fill('release-${major}.${minor}', values);
  return (
    /^(?!latest$)[a-z][a-z-]+$/i.exec(
      styles
        .semver(version)
        .split(/-(.*)/)[1]
        ?.split(/[.+\d]/)[0] ?? '',
    )?.[0] ?? 'next'
  );
}

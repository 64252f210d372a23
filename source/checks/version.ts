// Whether the chosen version may follow the ones that were released before.
import { numbersOf } from '../changelog/outline';
import { withdrawalOf } from '../changes/untagged';
import type { ReleaseContext } from '../plan/context';
import type { PackageRelease } from '../plan/package-release';
import { isTagged } from '../project/package-version';
import { pluck } from '../support/collections';
import { warning, type Problem, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { compareNumbers } from '../version/parts';

export function checkVersion({ package: pkg, version, tag }: PackageRelease): Problem[] {
  const { scheme, current, last, name } = pkg;

  const earlier = [...pluck(pkg.releases, 'version'), ...(current ? [current] : [])];
  const objections = pkg.manifests.flatMap(
    // A detector of the user's own has codes of its own.
    (manifest) => (manifest.check?.(version, { tag, last: last?.version, earlier }) ?? []) as Problem[],
  );
  // 1.5.0-SNAPSHOT is only a placeholder, so any version may follow it. An untagged 1.5.0 may be released as it is.
  const isBelowFiles = current && !current.dev && scheme.compare(version, current) < (isTagged(pkg, current) ? 1 : 0);
  const floor = last && scheme.compare(version, last.version) <= 0 ? last.version : isBelowFiles ? current : undefined;
  if (!floor) return objections;
  const message = `${name} ${version.text} does not come after ${floor.text}.`;
  return [
    { code: 'version-not-forward', message, fix: 'Choose a higher version, or pass --force to go back.' },
    ...objections,
  ];
}

/** Refuses a version that was released and then withdrawn. `--force` skips this check. */
export function checkWithdrawn({ package: pkg, version, history }: PackageRelease): Problem[] {
  const withdrawal = withdrawalOf(pkg, history.changelog, version);
  const message = `${pkg.name} ${version.text} was released and withdrawn: ${withdrawal}.`;
  return withdrawal ? [{ code: 'version-withdrawn', message, fix: 'Choose a higher version, or pass --force.' }] : [];
}

/** Warns of higher tags that the package's scheme cannot parse, such as v1.2.4.RC1 when releasing SemVer 1.2.3. */
export function unreadableTagWarnings({
  package: { unreadableTags, last, scheme },
  version,
}: PackageRelease): Warning[] {
  const names = unreadableTags
    // Tags older than the last release no longer matter.
    .filter(({ tag }) => !last || tag.date >= last.tag.date)
    .filter(
      ({ versionText }) => /^\d+\.\d/.test(versionText) && compareNumbers(numbersOf(versionText), version.release) > 0,
    )
    .map(({ tag }) => tag.name);
  const message = `${listed(names)} cannot be read as ${scheme.name}, and ${version.text} would be below that.`;
  return names.length > 0
    ? [warning('unreadable-tag', message, 'Name the version, or set "scheme" in the config.')]
    : [];
}

/** With no current version, a bump would restart from zero, so the warning becomes a problem. `--force` skips it. */
export function checkUnreadableTags({ options }: ReleaseContext, release: PackageRelease): Problem[] {
  return release.package.current || /^v?\d/.test(options.bump ?? '') ? [] : unreadableTagWarnings(release);
}

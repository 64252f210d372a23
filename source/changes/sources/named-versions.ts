// A version that people have named for the next release: in a `Release-As:` footer, or as a changelog's newest section.
import { newestWrittenVersion } from '../../changelog/written-notes';
import type { Change } from '../../commits/change';
import type { Package, PackageHistory } from '../../project/project';
import { warning } from '../../support/problem';
import { levelBetween } from '../../version/parts';
import type { Version } from '../../version/scheme';

export function withWrittenVersion(pkg: Package, history: PackageHistory): PackageHistory {
  const { scheme, releases, last, current } = pkg;
  const isAhead = (version: Version | undefined): boolean =>
    version !== undefined &&
    !releases.some((release) => scheme.compare(release.version, version) === 0) &&
    (!last || scheme.compare(version, last.version) > 0);
  // A footer that cannot be followed must not pass in silence.
  const warnings = history.changes
    .filter(({ version }) => version !== undefined && !isAhead(scheme.parse(version)))
    .map(({ reason }) =>
      warning(
        'unused-release-as',
        `Not followed, because it is no ${scheme.name} version after the last release of ${pkg.name}: ${reason}.`,
        'Name the version on the command line.',
      ),
    );
  const checked = (change: Change): Change => {
    if (change.version === undefined) return change;
    const named = scheme.parse(change.version);
    if (!named || !isAhead(named)) return { ...change, version: undefined, reason: undefined };
    // A pre-release goes by the level, which must lead to the named version.
    return {
      ...change,
      level: pkg.lastStable ? levelBetween(pkg.lastStable.version, named) : 'minor',
      isExplicit: true,
      isGuess: false,
    };
  };

  const { changelog } = history;
  const text = changelog && newestWrittenVersion(changelog);
  const version = text === undefined ? undefined : scheme.parse(text);
  const isWritten =
    changelog &&
    version &&
    last &&
    isAhead(version) &&
    (!current || current.dev || scheme.compare(version, current) > 0);
  const section: Change[] = isWritten
    ? [
        {
          source: changelog.path,
          kind: 'changelog',
          description: `${version.text} section of ${changelog.path}`,
          version: version.text,
          reason: `${changelog.path} has a section for ${version.text}`,
        },
      ]
    : [];
  const [changes = [], stableChanges = []] = [history.changes, history.stableChanges].map((own) =>
    [...own, ...section].map(checked),
  );
  return { ...history, changes, stableChanges, warnings };
}

// Which packages a snapshot has, and their versions.
import validRange from 'semver/ranges/valid';
import { NO_CHOICES, type ReleaseContext } from '../../../plan/context';
import { describeReleases, type PackageRelease } from '../../../plan/package-release';
import { defaultBumps, resolveReleases } from '../../../plan/releases';
import { ownersOfManifests } from '../../../project/pins';
import type { Package, Project } from '../../../project/project';
import { pluck } from '../../../support/collections';
import { formatDate, releaseDate } from '../../../support/dates';
import { usageError } from '../../../support/problem';
import { shortOid } from '../../../support/text';
import type { Version } from '../../../version/scheme';
import { styles } from '../../../version/styles';

/** The tag is both a dist-tag and a part of the version. */
export function assertSnapshotTag(tag: string): void {
  if (/^latest$/i.test(tag))
    throw usageError('bad-usage', 'A snapshot is never published as latest.', 'Choose another tag, such as canary.');
  if (!/^[a-z][a-z\d-]*$/i.test(tag) || validRange(tag) !== null)
    throw usageError(
      'bad-usage',
      `"${tag}" cannot be the tag of a snapshot.`,
      'Use letters, digits and hyphens, start with a letter, and avoid what reads as a version: canary or pr-12.',
    );
}

/** The packages of the coming release, each with the numbers of its coming version. */
export async function snapshotReleases(context: ReleaseContext, tag: string): Promise<PackageRelease[]> {
  const { project } = context;
  const bumps = defaultBumps(context);
  const between = packagesBetween(project, pluck(resolveReleases(context, { bumps }), 'package'));
  const coming = resolveReleases(context, {
    bumps: { ...Object.fromEntries(between.map(({ name }) => [name, 'patch'])), ...bumps },
  });
  const time = formatDate(releaseDate(project.repository.env, { isUtc: true }), 'YYYYMMDDHHmmss');
  const releases = coming.map((release) => {
    const { package: pkg, version } = release;
    // Its parts give the Python spelling, and its text the npm one, since one package may be both.
    const parts = { epoch: version.epoch, release: version.release, dev: `.dev${time}` };
    const numbers = styles.semver({ text: '', release: version.release.slice(0, 3) });
    const snapshot: Version = { ...parts, text: `${numbers}-${tag}.${time}.g${shortOid(project.head.commit)}` };
    const isPython = !pkg.manifests.some(({ ecosystem }) => ecosystem === 'npm');
    return {
      ...release,
      version: isPython ? { ...snapshot, text: styles.pep440(snapshot) } : snapshot,
      reason: between.includes(pkg) ? 'it connects two snapshots' : release.reason,
    };
  });
  return (await describeReleases(context, releases, NO_CHOICES)).map((release) => ({
    ...release,
    tag: '',
    values: { ...release.values, tag: '' },
  }));
}

/** If hull requires deck, and deck requires oar, snapshots of hull and oar need one of deck, or hull gets the old oar. */
function packagesBetween({ packages }: Project, chosen: readonly Package[]): Package[] {
  const ownerOf = ownersOfManifests(packages);
  const links = packages.flatMap((to) =>
    to.pins.flatMap(({ from, isDevelopment }) => (isDevelopment ? [] : { from: ownerOf.get(from), to })),
  );
  const reached = (start: 'from' | 'to', end: 'from' | 'to'): Set<Package | undefined> => {
    const found = new Set<Package | undefined>(chosen);
    for (const pkg of found) for (const link of links) if (link[start] === pkg) found.add(link[end]);
    return found;
  };
  const [required, requiring] = [reached('from', 'to'), reached('to', 'from')];
  return packages.filter((pkg) => required.has(pkg) && requiring.has(pkg) && !chosen.includes(pkg) && !pkg.isIgnored);
}

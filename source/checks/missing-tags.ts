import { outlineOf, sectionOf } from '../changelog/outline';
import { isReleaseSubject } from '../commits/release-subject';
import { versionsIn } from '../formats/versions-in-text';
import type { ProjectHistory } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { placeholdersFor } from '../plan/placeholders';
import { isTagged } from '../project/package-version';
import type { Package } from '../project/project';
import { uniqueBy } from '../support/collections';
import { fill } from '../support/placeholders';
import { warning, type Warning } from '../support/problem';
import { firstLine, shortOid } from '../support/text';
import type { Version } from '../version/scheme';

/** Mentions the versions whose release commit is on this branch and whose tag is not, as when a push left the tags behind. */
export function missingTags(context: ProjectHistory, pkg: Package): Warning[] {
  const { current, scheme, last, isUntagged, isIgnored } = pkg;
  if (!current || isUntagged || isIgnored) return [];
  const { commits, changelog } = historyOf(context, pkg);
  const isUntaggedRelease = (version: Version): boolean =>
    !version.dev &&
    !isTagged(pkg, version) &&
    scheme.compare(version, current) <= 0 &&
    (!last || scheme.compare(version, last.version) > 0);
  const committed = commits.flatMap(({ oid, message }) => {
    const subject = firstLine(message);
    const version = scheme.parse(versionsIn(subject, [current.text]).at(-1)?.text ?? '');
    const isRelease = isReleaseSubject(subject, pkg.name, [current.text]);
    return version && isRelease && isUntaggedRelease(version) ? { version, oid } : [];
  });
  const warnings = uniqueBy(committed, ({ version }) => version.text).map(({ version, oid }) => {
    const tag = fill('${tag}', placeholdersFor(context, pkg, version));
    return warning(
      'missing-tag',
      `${shortOid(oid)} releases ${pkg.name} ${version.text}, and the tag ${tag} is missing.`,
      `Run git fetch --tags, or git tag ${tag} ${shortOid(oid)}.`,
      { actions: ['fetch-tags'] },
    );
  });
  const section =
    changelog && warnings.length === 0 && isUntaggedRelease(current)
      ? sectionOf(outlineOf(changelog), current.text)
      : undefined;
  return section && !section.isPending
    ? [
        warning(
          'missing-tag',
          `${changelog?.path} has the release ${current.text}, and its tag is missing.`,
          'Run git fetch --tags, or release-wizard tag create.',
          { actions: ['fetch-tags'] },
        ),
      ]
    : warnings;
}

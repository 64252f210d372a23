import { outlineOf, sectionOf } from '../changelog/outline';
import { isGenericSubject } from '../commits/release-subject';
import { replaceSpans } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import type { ProjectHistory } from '../plan/context';
import { historyOf, isTagged } from '../plan/next-version';
import { placeholdersFor } from '../plan/placeholders';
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
    const spans = versionsIn(subject, [current.text]);
    const version = scheme.parse(spans.at(-1)?.text ?? '');
    const words = replaceSpans(
      subject,
      spans.map((span) => ({ ...span, text: ' ' })),
    );
    // "Start 1.5.0" opens a version, and does not release it.
    const isRelease =
      isGenericSubject(words, pkg.name) && !/\b(start|begin|open|next|dev|development|work|working)\b/i.test(words);
    return version && isRelease && isUntaggedRelease(version) ? { version, oid } : [];
  });
  const warnings = uniqueBy(committed, ({ version }) => version.text).map(({ version, oid }) => {
    const tag = fill('${tag}', placeholdersFor(context, pkg, version));
    return warning(
      'missing-tag',
      `${shortOid(oid)} releases ${pkg.name} ${version.text}, and the tag ${tag} is missing.`,
      `Run git fetch --tags, or git tag ${tag} ${shortOid(oid)}.`,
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
        ),
      ]
    : warnings;
}

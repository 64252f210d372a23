import { outlineOf, sectionOf } from '../changelog/outline';
import { isReleaseSubject } from '../commits/release-subject';
import { versionsIn } from '../formats/versions-in-text';
import type { ProjectHistory } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { placeholdersFor } from '../plan/placeholders';
import { isTagged } from '../project/package-version';
import type { Package, Project } from '../project/project';
import { versionTextIn } from '../releases/tag-format';
import { memoized, uniqueBy } from '../support/collections';
import { fill } from '../support/placeholders';
import { warning, type Problem, type Warning } from '../support/problem';
import { firstLine, shortOid } from '../support/text';
import type { Version } from '../version/scheme';

/** The words that a release commit's subject may have. */
export const namesAndTags = memoized(({ packages }: Project) =>
  packages.map(({ name, tagFormat }) => `${name} ${fill(tagFormat, { name, version: '' })}`).join(' '),
);

/** Whether the version in the files is one that gets a tag, and has none. */
export function lacksTag(pkg: Package): boolean {
  const { current, isUntagged, isIgnored } = pkg;
  return current !== undefined && !current.dev && !isUntagged && !isIgnored && !isTagged(pkg, current);
}

/** For `check --require-tags`: the tag is required even if the history shows no release of that version. */
export function requiredTag(context: ProjectHistory, pkg: Package): Problem {
  const { name, current, definition } = pkg;
  const tag = fill('${tag}', placeholdersFor(context, pkg, current));
  const message = `${name} is at ${current?.text}, and the tag ${tag} is missing.`;
  const fix = 'Run git fetch --tags, or have it pushed from where the release was made.';
  return { code: 'missing-tag', message, fix, path: definition?.path };
}

/** Mentions the versions whose release commit is on this branch and whose tag is not, as when a push left the tags behind. */
export function missingTags(context: ProjectHistory, pkg: Package): Warning[] {
  const { current, scheme, last, isUntagged, isIgnored } = pkg;
  if (!current || isUntagged || isIgnored) return [];
  const { commits, changelog, untagged } = historyOf(context, pkg);
  const isUntaggedRelease = (version: Version): boolean =>
    !version.dev &&
    !isTagged(pkg, version) &&
    scheme.compare(version, current) <= 0 &&
    (!last || scheme.compare(version, last.version) > 0);
  const committed = commits.flatMap(({ oid, message }) => {
    const subject = firstLine(message);
    const isOwn = isReleaseSubject(subject, pkg.name, [current.text]);
    if (!isOwn && !isReleaseSubject(subject, namesAndTags(context.project), [current.text])) return [];
    // The commit of several packages names their tags, or says only "Version Packages".
    const texts = [
      ...message.split(/[\s,]+/).map((word) => versionTextIn(word, pkg.tagFormat, pkg.name)),
      isOwn ? versionsIn(subject, [current.text]).at(-1)?.text : undefined,
      untagged?.commit === oid ? current.text : undefined,
    ];
    const version = texts.flatMap((text) => scheme.parse(text ?? '') ?? []).find(isUntaggedRelease);
    return version ? { version, oid } : [];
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

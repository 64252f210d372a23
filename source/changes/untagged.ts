// A version in the files that has no tag is either waiting to be released, or was released and has lost its tag.

import { outlineOf, sectionOf } from '../changelog/outline';
import { yankedVersions } from '../changelog/written-notes';
import type { Ancestry } from '../commits/ancestry';
import { messageOf } from '../commits/message';
import { isReleaseSubject } from '../commits/release-subject';
import type { SourceFile } from '../files/project-files';
import type { Tag } from '../git/types';
import { isTagged } from '../project/package-version';
import type { Package, Project } from '../project/project';
import { versionCounter } from '../project/version-in-file';
import { tagFamilies } from '../releases/tag-format';
import { groupBy, memoized, pluck } from '../support/collections';
import { isReleaseManifest } from '../support/path-kind';
import { isWithin, joinPath, relativeTo } from '../support/paths';
import { shortOid } from '../support/text';
import { isSameVersion } from '../version/detect-scheme';
import type { Version } from '../version/scheme';
import { excluded, type Row } from './row';
import { findVersionCommits, type VersionCommit } from './version-commit';
import type { Walk } from './walk';

export interface UntaggedVersion {
  version: Version;
  /** The commit that released it, or else the one that set it, if that is known. */
  commit?: string;
  /** What shows that it was already released. With no evidence, the next release uses this version, without a bump. */
  evidence?: string;
  /** The changelog has a finished section for it. */
  hasSection: boolean;
  /** A release commit set it, so it may have been released even if nothing else shows that. */
  hasReleaseCommit: boolean;
  /** The evidence is only that other packages were released with it or after it. It may have been held back. */
  isInferred?: boolean;
  /** Whether a commit is part of it. */
  holds: (oid: string) => boolean;
}

/** How many of the commits that changed a manifest are searched for the one that set its version. */
const MAX_EDITS = 50;

/** The version in the files, if it is past the last release and is no development version. */
export function untaggedVersionOf(pkg: Package): Version | undefined {
  const { current, last, scheme, isUntagged, isIgnored } = pkg;
  if (!current || current.dev || isUntagged || isIgnored || isTagged(pkg, current)) return undefined;
  return !last || scheme.compare(current, last.version) > 0 ? current : undefined;
}

/** What the history shows of an untagged version. */
export interface VersionTrail {
  versionCommit?: VersionCommit;
  /** A tag with this version that belongs to no package, on a commit whose manifest has the version too. */
  otherTag?: Tag;
}

export async function readTrail(
  project: Project,
  { ranges, moves, textAt }: Walk,
  pkg: Package,
): Promise<VersionTrail> {
  const { definition, last, dir } = pkg;
  if (!definition) return {};
  const ownMoves = moves.filter((move) => move.package === pkg && isWithin(dir, definition.path));
  const paths = [definition.path, ...ownMoves.map(({ from }) => joinPath(from, relativeTo(dir, definition.path)))];
  const edits = ranges
    .between(project.head.commit, [last?.tag.commit])
    .filter(
      ({ oid, files }) => files.some((path) => paths.includes(path)) && !ownMoves.some(({ commit }) => commit === oid),
    )
    .slice(0, MAX_EDITS);
  const sites = paths.map((formerPath) => ({ ...definition, formerPath }));
  const countIn = versionCounter(project.files, definition);
  const hasVersion = async ({ commit }: Tag): Promise<boolean> =>
    (await Promise.all(paths.map((path) => textAt(commit, path)))).some((text) => countIn(text, definition.text) > 0);
  const namesakes = (unownedTags(project).get(definition.text) ?? []).filter(({ commit }) => ranges.get(commit));
  const [[versionCommit], matches] = await Promise.all([
    findVersionCommits({ files: project.files, textAt }, edits, sites, definition.text),
    Promise.all(namesakes.map(hasVersion)),
  ]);
  return { versionCommit, otherTag: namesakes.find((_, index) => matches[index]) };
}

const releaseTags = memoized(({ packages }: Project) => packages.flatMap(({ releases }) => pluck(releases, 'tag')));

const unownedTags = memoized((project: Project) => {
  const owned = new Set(pluck(releaseTags(project), 'name'));
  const tags = tagFamilies(project.tags).flatMap((family) => family.tags.filter(({ name }) => !owned.has(name)));
  return groupBy(tags, ({ versionText }) => versionText);
});

const taggedCommits = memoized(({ tags }: Project) => new Set(pluck(tags, 'commit')));

/** `rows` are the package's rows since its last release. */
export function judgeUntagged(
  project: Project,
  ranges: Ancestry,
  pkg: Package,
  { versionCommit, otherTag, changelog, rows }: VersionTrail & { changelog?: SourceFile; rows: readonly Row[] },
): UntaggedVersion | undefined {
  const version = untaggedVersionOf(pkg);
  if (!version) return undefined;
  const head = project.head.commit;
  const hasSection = changelog !== undefined && sectionOf(outlineOf(changelog), version.text)?.isPending === false;
  const bump = versionCommit?.isBump ? versionCommit.commit : undefined;
  const hasReleaseCommit = bump !== undefined && isReleaseSubject(messageOf(bump).subject, pkg.name, [version.text]);
  const untagged = (evidence?: string, commit = versionCommit?.commit.oid): UntaggedVersion => ({
    version,
    commit,
    evidence,
    hasSection,
    hasReleaseCommit,
    holds: (oid) => commit !== undefined && ranges.reaches(commit, oid),
  });
  // A release is over once an untagged commit follows it. Until then, its packages may still be getting their tags.
  const isOver = ({ commit }: Tag): boolean =>
    ranges.reaches(head, commit) && ranges.between(head, [commit]).some(({ oid }) => !taggedCommits(project).has(oid));

  const withdrawal = withdrawalOf(pkg, changelog, version);
  if (withdrawal) return untagged(withdrawal);
  if (otherTag && isOver(otherTag)) return untagged(`it is tagged ${otherTag.name}`, otherTag.commit);

  const isRelease = hasSection || hasReleaseCommit;
  // Another package's tag may be on a feature that raised this one's version by hand.
  const isFeature = rows.some(
    (row) => row.commit === bump && row.changes.some(({ level, isGuess }) => level && !isGuess),
  );
  if (bump && (isRelease || !isFeature)) {
    const following = isRelease ? ranges.descendantsOf([bump.oid]) : new Set([bump.oid]);
    const tags = releaseTags(project).filter(({ commit }) => following.has(commit));
    const tag = tags.find((own) => own.commit === bump.oid && isOver(own)) ?? tags.find(isOver);
    if (tag)
      return {
        ...untagged(
          `${shortOid(bump.oid)} set it, and ${tag.commit === bump.oid ? `is the release commit of ${tag.name}` : `${tag.name} was released after that`}`,
        ),
        isInferred: true,
      };
  }

  // Right after its release pull request is merged, a tool's manifest has a version that is yet to be tagged.
  const isFresh =
    bump && !rows.some((row) => row.outcome === 'counted' && row.commit && !ranges.reaches(bump.oid, row.commit.oid));
  const record = isFresh
    ? undefined
    : pkg.sites.find(({ path, text }) => isReleaseManifest(path) && text === version.text);
  return untagged(record && `${record.path} has it`);
}

/** What says that a version was published and then pulled. Its number is never used again. */
export function withdrawalOf(
  { manifests }: Package,
  changelog: SourceFile | undefined,
  version: Version,
): string | undefined {
  if (changelog && yankedVersions(changelog).some((text) => isSameVersion(text, version.text)))
    return `${changelog.path} marks it as yanked`;
  const retracting = manifests.find((manifest) => manifest.retracts?.(version));
  return retracting && `${retracting.path} retracts it`;
}

/** The rows, with those of the untagged version as shipped. */
export function afterUntagged(rows: readonly Row[], { version, evidence, holds }: UntaggedVersion): Row[] {
  const why = `${version.text} has it (${evidence ?? 'the changelog has its section'})`;
  return rows.map((row) => (row.commit && holds(row.commit.oid) ? excluded(row, 'shipped', why) : row));
}

// What reviewers have changed on the release branch. Edits to the notes and to the version go into its next commit.
import { changelogFor, outlineOf, sectionOf, type Changelog } from '../../changelog/outline';
import { newestWrittenVersion, releasedNotes } from '../../changelog/written-notes';
import { withText } from '../../files/project-files';
import { batchedTexts } from '../../git/old-texts';
import type { Commit } from '../../git/types';
import type { Choices, ReleaseContext } from '../../plan/context';
import { historyOf } from '../../plan/next-version';
import { resolveReleases } from '../../plan/releases';
import type { Package } from '../../project/project';
import { versionsAt } from '../../project/version-in-file';
import { isDefined, pluck, unique } from '../../support/collections';
import { escapeRegExp } from '../../support/text';
import type { Version } from '../../version/scheme';
import type { Earlier } from './carry';
import type { ReleaseBranch } from './release-branch';
import { proposedVersion, type Edited } from './trailers';
import { rowsAfter, rowsOfRelease } from './unseen';

export interface BranchEdits {
  earlier: Earlier[];
  /** For the next commit's trailers. */
  edited: (Omit<Edited, 'tag'> & { package: Package })[];
  editors: string[];
  /** The branch holds no other work, so rewriting it loses nothing. */
  isCarried: boolean;
  /** Since the branch was made, the base has gained changes that affect the release. */
  isOutdated: boolean;
}

export const NO_EDITS: BranchEdits = { earlier: [], edited: [], editors: [], isCarried: false, isOutdated: true };

/** A package as the branch's tip has it. */
interface OnBranch {
  pkg: Package;
  proposed: Version;
  tag: string;
  version: Version;
  changelog?: Changelog;
}

/** A bump that is `asked` for by name beats a version that was chosen on the branch. */
export async function readBranchEdits(
  context: ReleaseContext,
  choices: Choices,
  branch: ReleaseBranch | undefined,
  asked: Choices['bumps'],
): Promise<BranchEdits> {
  const { release: commit, others = [], tip = '' } = branch ?? {};
  if (!commit || (others.length === 0 && commit.edited.length === 0)) return NO_EDITS;
  const { reader } = context.project.repository;
  const textAt = batchedTexts(reader);
  const releases = resolveReleases(context, choices);
  const read = await Promise.all(releases.map(({ package: pkg }) => readOnBranch(context, pkg, commit.tags, tip)));
  const packages = read.filter(isDefined);
  const isCarried = await changeOnlyNotesAndVersions(context, others, packages);

  const result: BranchEdits = { ...NO_EDITS, earlier: [], edited: [], isCarried, isOutdated: false };
  await Promise.all(
    releases.map(async ({ package: pkg, version: next }, index) => {
      const unseen = await rowsAfter(context, rowsOfRelease(context, pkg, next), commit.from);
      if (!unseen || unseen.some(({ bump, outcome }) => bump ?? outcome === 'reverted')) result.isOutdated = true;
      const own = read[index];
      if (!own || !isCarried) return;
      const { proposed, tag, version, changelog } = own;
      const wasEdited = (part: Edited['part']): boolean => commit.edited.some((e) => e.part === part && e.tag === tag);
      const notesAt = async (oid: string): Promise<string | undefined> => {
        const file = changelog && withText(changelog, (await textAt(oid, changelog.path)) ?? '');
        return file && (releasedNotes(file, version.text) ?? releasedNotes(file, proposed.text));
      };
      const [notes, original, changelogThen] = await Promise.all([
        notesAt(tip),
        // After an amend, nothing shows what was generated.
        others.some(({ oid }) => oid === commit.oid) ? undefined : notesAt(commit.oid),
        changelog && textAt(commit.from, changelog.path),
      ]);
      const isNamed = (asked[pkg.name] ?? 'auto') !== 'auto';
      const hasVersion = !isNamed && (wasEdited('version') || version.text !== proposed.text);
      const hasNotes = changelog !== undefined && (wasEdited('notes') || notes !== original);
      if (hasVersion) result.edited.push({ package: pkg, part: 'version' });
      if (hasNotes) result.edited.push({ package: pkg, part: 'notes' });
      if (!hasVersion && !hasNotes) return;
      result.earlier.push({
        package: pkg,
        ...(hasVersion && { version, reason: `${version.text} was chosen in its pull request` }),
        ...(hasNotes && { notes: notes ?? '', changelogThen }),
        tags: commit.tags,
        unseen: unseen ?? [],
      });
    }),
  );
  // If the base has changed one of its files, the pull request may have a conflict that a new commit avoids.
  if (isCarried && !result.isOutdated && commit.from !== context.project.head.commit) {
    const changed = await reader.changes(commit.from, context.project.head.commit);
    result.isOutdated = changed.some(({ path }) => commit.files.includes(path));
  }
  const editors = unique([...commit.editors, ...pluck(others, 'author').filter(isDefined)]);
  return { ...result, editors: result.edited.length > 0 ? editors : [] };
}

/** Undefined unless the branch proposes a version of it that is still to be released. */
async function readOnBranch(
  context: ReleaseContext,
  pkg: Package,
  tags: readonly string[],
  tip: string,
): Promise<OnBranch | undefined> {
  const { files, repository } = context.project;
  const { definition, scheme, last } = pkg;
  const { version: proposed, tag = '' } = proposedVersion(pkg, tags) ?? {};
  if (!proposed) return undefined;
  const changelog = changelogFor(historyOf(context, pkg).changelog, proposed);
  const textAt = batchedTexts(repository.reader);
  const [manifest, notes = ''] = await Promise.all([
    definition && textAt(tip, definition.path),
    changelog && textAt(tip, changelog.path),
  ]);
  const written = definition
    ? versionsAt(files, definition, manifest)
    : [changelog && newestWrittenVersion(withText(changelog, notes))].filter(isDefined);
  const versions = written.flatMap((text) => scheme.parse(text) ?? []);
  const [only, another] = versions.filter((version) => !last || scheme.compare(version, last.version) > 0);
  const isUnchanged = versions.some((version) => scheme.compare(version, proposed) === 0);
  return { pkg, proposed, tag, version: isUnchanged || another ? proposed : (only ?? proposed), changelog };
}

/** Whether these commits change nothing except the packages' versions and their new changelog sections. */
async function changeOnlyNotesAndVersions(
  context: ReleaseContext,
  commits: readonly Commit[],
  packages: readonly OnBranch[],
): Promise<boolean> {
  if (commits.length === 0) return true;
  if (packages.length === 0 || commits.some(({ parents }) => parents.length !== 1)) return false;
  const textAt = batchedTexts(context.project.repository.reader);
  const patternOf = (versions: readonly (Version | undefined)[]): RegExp => {
    const texts = unique(pluck(versions.filter(isDefined), 'text')).sort((a, b) => b.length - a.length);
    return new RegExp(`(?<![\\d.])(${texts.map(escapeRegExp).join('|')})(?!\\.?\\d)`, 'g');
  };
  const anyVersion = patternOf(packages.flatMap(({ pkg, proposed, version }) => [pkg.current, proposed, version]));
  const used = new Set(packages.flatMap(({ pkg }) => historyOf(context, pkg).changeFiles.map(({ file }) => file.path)));

  const restOf = (path: string, text = ''): string => {
    const { changelog, proposed, version } = packages.find((own) => own.changelog?.path === path) ?? {};
    if (!changelog || !proposed || !version) return text.replace(anyVersion, '\0');
    const outline = outlineOf(withText(changelog, text));
    const section = sectionOf(outline, version.text) ?? sectionOf(outline, proposed.text);
    const isNew = patternOf([proposed, version]);
    return outline.lines
      .filter((_, at) => !section || at < section.first || at >= section.body.after)
      .filter((line) => line.text.trim() && line.text.search(isNew) === -1 && !/^\[unreleased\]:/i.test(line.text))
      .map((line) => line.text)
      .join('\n');
  };
  const verdicts = commits.flatMap(({ oid, parents: [parent = oid], files }) =>
    files.map(async (path) => {
      const [before, after] = await Promise.all([textAt(parent, path), textAt(oid, path)]);
      if (after === undefined) return used.has(path);
      if (before === undefined) return packages.some(({ changelog }) => changelog?.path === path);
      return before !== after && restOf(path, before) === restOf(path, after);
    }),
  );
  return (await Promise.all(verdicts)).every(Boolean);
}

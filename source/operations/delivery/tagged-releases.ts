// Releases that exist as tags, described as the add-ons need them.
import { releasedNotes } from '../../changelog/written-notes';
import { branchRef, tagRef } from '../../git/ref-name';
import type { Tag } from '../../git/types';
import { takenVersions, type ReleaseContext } from '../../plan/context';
import { describeReleases, type PackageRelease } from '../../plan/package-release';
import { releasesNamed, selectPackages } from '../../plan/select-packages';
import type { Package } from '../../project/project';
import type { BranchKind } from '../../releases/branch-kind';
import type { Release } from '../../releases/release';
import { branchOfTag } from '../../releases/tag-branch';
import { cacheFor, groupBy, isDefined, unique, uniqueBy } from '../../support/collections';
import { refusal, usageError, type Problem } from '../../support/problem';
import { listed, shortOid } from '../../support/text';
import { pastNotes } from '../notes';
import { localTags, unknownTag } from '../tags/named';

export interface Tagged {
  package: Package;
  release: Release;
}

export interface TaggedRelease extends PackageRelease {
  existingTag: Tag;
  /** Why this clone cannot write its notes. That matters only if a forge release is to be created. */
  notesProblems: Problem[];
}

/** The releases that tags or versions name. Default: those on HEAD, else each package's last. */
export function findTagged(context: ReleaseContext, texts: readonly string[]): Tagged[] {
  const tagged = texts.length > 0 ? texts.flatMap((text) => named(context, text)) : latest(context);
  const all = uniqueBy(tagged, ({ release }) => release);
  const [twice] = [...groupBy(all, (each) => each.package).values()].filter((group) => group.length > 1);
  if (twice)
    throw usageError(
      'bad-usage',
      `${listed(twice.map(({ release }) => release.tag.name))} are releases of the same package.`,
      'Publish them one after the other.',
    );
  return all;
}

function named({ project, options, remote }: ReleaseContext, written: string): Tagged[] {
  const text = written.replace(/^refs\/tags\//, '');
  const packages = selectPackages(project, options.packages);
  const [tag] = localTags(project, packages, text);
  if (tag) return releasesNamed(project, packages, tag.name);
  if (!remote?.refs?.has(tagRef(text)) || project.tags.some(({ name }) => name === text))
    throw unknownTag(project, text);
  throw refusal('missing-tags', `This clone lacks the tag ${text}.`, `Run git fetch --tags ${remote.remote}.`);
}

function latest({ project, options }: ReleaseContext): Tagged[] {
  const packages = selectPackages(project, options.packages);
  const pick = (of: (pkg: Package) => Release | undefined): Tagged[] =>
    packages.flatMap((pkg) => [of(pkg)].filter(isDefined).map((release) => ({ package: pkg, release })));
  const onHead = pick(({ releases }) => releases.find(({ tag }) => tag.commit === project.head.commit));
  const tagged = onHead.length > 0 ? onHead : pick(({ last }) => last);
  if (tagged.length > 0) return tagged;
  throw refusal(
    'no-release',
    'This clone has no release tag to publish.',
    'Run git fetch --tags, or make a release first.',
  );
}

/**
 * With `isOnlyAsked`, the releases are only looked up on the servers, so their notes and dist-tags are not computed.
 */
export async function describeTagged(
  context: ReleaseContext,
  all: readonly Tagged[],
  { isOnlyAsked = false } = {},
): Promise<TaggedRelease[]> {
  const { project } = context;
  const notes = isOnlyAsked ? [] : await pastNotes(context, all);
  const kinds = new Map<Tagged, BranchKind>();
  for (const each of all) kinds.set(each, isOnlyAsked ? project.branchKind : await branchKindOf(context, each.release));
  const described = new Map<Package, PackageRelease>();
  for (const group of groupBy(kinds, ([, kind]) => JSON.stringify(kind)).values()) {
    const onBranch = { ...context, project: { ...project, branchKind: group[0][1] } };
    const next = group.map(([{ package: pkg, release }]) => ({
      package: pkg,
      version: release.version,
      reason: `tagged as ${release.tag.name}`,
      changes: [],
    }));
    for (const release of await describeReleases(onBranch, next)) described.set(release.package, release);
  }
  return all.flatMap(({ package: pkg, release }, index) => {
    const own = described.get(pkg);
    return own ? withTag(context, own, release, notes[index]) : [];
  });
}

function withTag(
  context: ReleaseContext,
  described: PackageRelease,
  { tag, version }: Release,
  past?: { notes: string; problems: Problem[] },
): TaggedRelease {
  const pkg = described.package;
  const { changelog } = described.history;
  const before = pkg.releases.find((other) => pkg.scheme.compare(other.version, version) < 0)?.version;
  const isBetween = (other: Release): boolean =>
    pkg.scheme.compare(other.version, version) < 0 && (!before || pkg.scheme.compare(other.version, before) > 0);
  const { notes = '', problems: notesProblems = [] } = past ?? {};
  const lacking =
    changelog && releasedNotes(changelog, version.text) !== undefined
      ? undefined
      : takenVersions(context).unfetched(pkg).find(isBetween);
  if (lacking && notesProblems.length === 0)
    notesProblems.push({
      code: 'missing-tags',
      message: `This clone lacks ${lacking.tag.name}, so the notes of ${tag.name} would be wrong.`,
      fix: 'Run git fetch --tags.',
    });
  const values = {
    ...described.values,
    tag: tag.name,
    notes,
    previousVersion: before?.text ?? '',
    sha: shortOid(tag.commit),
  };
  return { ...described, tag: tag.name, notes, values, existingTag: tag, nextDevelopment: undefined, notesProblems };
}

const holders = cacheFor<Promise<string[]>>();

/** The branch matters only where the config gives branches their own dist-tags. */
async function branchKindOf({ project, remote }: ReleaseContext, { tag, version }: Release): Promise<BranchKind> {
  const { config, repository, branch, head } = project;
  const hasDistTags = config.branches?.some((entry) => typeof entry === 'object' && entry.distTag);
  if (!hasDistTags || (branch !== undefined && head.commit === tag.commit)) return project.branchKind;
  const tracking = `refs/remotes/${remote?.remote}/`;
  const containing = (await holders(repository, tag.commit, () => repository.reader.refsContaining(tag.commit))).filter(
    (ref) => ref.startsWith(tracking),
  );
  const atTip = [...(remote?.refs ?? [])].filter(([ref, oid]) => oid === tag.commit && ref.startsWith(branchRef('')));
  const branches = unique([
    ...containing.map((ref) => ref.slice(tracking.length)),
    ...atTip.map(([ref]) => ref.slice(branchRef('').length)),
  ]);
  const kind = await branchOfTag(
    project,
    branches.filter((name) => name !== 'HEAD'),
    version,
  );
  if (kind) return kind;
  throw refusal(
    'unknown-line',
    `This clone cannot tell which branch ${tag.name} was released on, and the dist-tag depends on that.`,
    'Use a clone with all branches and their history (fetch-depth: 0).',
  );
}

// Which packages a commit changes: those whose files it changed, by where their folders were at that commit.

import type { Ancestry } from '../commits/ancestry';
import { parseHeader } from '../commits/header';
import { isMerge } from '../commits/merges';
import { hasBreakFooter, messageOf } from '../commits/message';
import type { Commit } from '../git/types';
import { namesOf } from '../project/package-version';
import type { Package } from '../project/project';
import { cached, groupBy, memoized, once, pluck } from '../support/collections';
import { internalKindOf, isLockFile, isProductCode, isSideProject } from '../support/path-kind';
import { ancestorsOf, baseOf, dirOf, isWithin } from '../support/paths';
import type { Member } from './members';
import type { Move } from './moves';

/** What the layout and the history show, beyond the packages' folders. */
export interface OwnershipFacts {
  members: readonly Member[];
  /** Folders of the workspace whose manifests are not checked out. */
  unread: readonly string[];
  moves: readonly Move[];
  inheritors: ReadonlyMap<string, ReadonlyMap<Package, string>>;
  imported: ReadonlySet<string>;
  watchers: readonly { pkg: Package; watches: (path: string) => boolean }[];
  /** Whether "ignoreChanges" names a path, or "packagedFilesOnly" leaves it out. */
  isIgnored?: (path: string) => boolean;
}

/** Which packages some files belong to. */
export interface Claim {
  /** Each with how the files reach it, if they are not in its folder. */
  owners: ReadonlyMap<Package, string | undefined>;
  /** Why they count for no package, if so. */
  why: string;
  mayBeLost?: boolean;
  /** Nothing is known of the folder, so any of its files may be shipped. */
  isUnread?: boolean;
  /**
   * The owners that only inherit a shared value, which the commit changed for another package's sake. Each with that
   * value.
   */
  inPassing?: ReadonlyMap<Package, string>;
}

const claimOf = (packages: readonly Package[], how?: string): Claim => ({
  owners: new Map(packages.map((pkg) => [pkg, how])),
  why: 'it changes only files outside every package',
  mayBeLost: true,
});

export class Ownership {
  private readonly folders: Map<string, Claim>;
  private readonly outside: Claim;
  private readonly byDir = new Map<string, Claim>();

  constructor(
    private readonly packages: readonly Package[],
    private readonly ranges: Ancestry,
    /** The commits that each merge brought. */
    private readonly branches: ReadonlyMap<Commit, Commit[]>,
    private readonly facts: OwnershipFacts,
  ) {
    // The package with the repository's own tags, such as v1.2.0, owns every file that no other package does.
    this.outside = claimOf(packages.filter(({ isMain }) => isMain));
    this.folders = new Map([
      ...facts.unread.map((dir): [string, Claim] => [
        dir,
        { ...claimOf([]), why: `it changes only ${dir}, whose manifest is not checked out`, isUnread: true },
      ]),
      ...facts.members.map((member): [string, Claim] => [member.dir, claimOfMember(member)]),
      ...[...groupBy(packages, ({ dir }) => dir)].map(([dir, own]): [string, Claim] => [dir, claimOf(own)]),
    ]);
  }

  readonly of = memoized((commit: Commit): Claim => {
    if (this.facts.imported.has(commit.oid))
      return { owners: new Map(), why: 'it was imported with the history of another repository' };
    if (commit.files.length > 0) return this.ofFiles(commit, commit.files);
    const brought = this.broughtBy(commit);
    if (brought.length === 0) return this.ofScope(commit);
    const owners = brought.flatMap((other) => [...this.of(other).owners.keys()]);
    return { owners: claimOf(owners).owners, why: 'it merges only commits of no package' };
  });

  /** The project's own commits that a merge brought, with those of the merges among them. */
  readonly broughtBy = memoized((merge: Commit): Commit[] => {
    const brought = [...(this.branches.get(merge) ?? [])];
    for (const commit of brought) for (const inner of this.branches.get(commit) ?? []) brought.push(inner);
    return brought.filter((commit) => !isMerge(commit) && !this.facts.imported.has(commit.oid));
  });

  /** Whether all that a commit changes of a package is under "ignoreChanges". */
  isIgnored(commit: Commit, pkg: Package): boolean {
    if (!this.facts.isIgnored) return false;
    if (commit.files.length > 0) return !this.withoutIgnored(commit).owners.has(pkg);
    const own = this.broughtBy(commit).filter((other) => this.of(other).owners.has(pkg));
    return own.length > 0 && own.every((other) => this.isIgnored(other, pkg));
  }

  /** Whether a commit is another package's release, and changes nothing of this one but its manifests. */
  onlyMovesPins({ oid, files }: Commit, pkg: Package): boolean {
    const isOwn = (path: string): boolean => isWithin(pkg.dir, path) && !isLockFile(path);
    const released = this.releasedAt().get(oid) ?? [];
    const isOfReleased = (path: string): boolean =>
      released.some(({ dir }) => dir.length > pkg.dir.length && isWithin(dir, path));
    return (
      released.length > 0 &&
      !released.includes(pkg) &&
      files.every(
        (path) => !isOwn(path) || isOfReleased(path) || pkg.manifests.some((manifest) => manifest.path === path),
      )
    );
  }

  private readonly releasedAt = once(() => {
    const tagged = this.packages.flatMap((pkg) => pkg.releases.map(({ tag }) => ({ pkg, commit: tag.commit })));
    return new Map([...groupBy(tagged, ({ commit }) => commit)].map(([commit, own]) => [commit, pluck(own, 'pkg')]));
  });

  /** A commit's files, without those that call for no release. */
  countedFiles({ files }: Commit): string[] {
    return files.filter((path) => !this.facts.isIgnored?.(path));
  }

  private readonly withoutIgnored = memoized((commit: Commit) => this.ofFiles(commit, this.countedFiles(commit)));

  private ofFiles(commit: Commit, paths: readonly string[]): Claim {
    const { watchers, inheritors, isIgnored } = this.facts;
    const claims = groupBy(paths, (path) => this.ofPath(path, commit));
    const owners = new Map<Package, string | undefined>();
    for (const { pkg, watches } of watchers)
      if (paths.some(watches)) owners.set(pkg, `it changes ${paths.find(watches)}, which the package watches`);
    for (const claim of claims.keys())
      for (const [pkg, how] of claim.owners) if (how === undefined || !owners.has(pkg)) owners.set(pkg, how);
    const heirs = [...((paths.length > 0 && inheritors.get(commit.oid)) || [])].filter(([pkg]) => !owners.has(pkg));
    // A `feat(oar):` commit that also edits a shared table is not a feature of the other packages that inherit from it.
    const about = heirs.length === 0 || owners.size > 0 ? [...owners.keys()] : this.namedBy(commit);
    const inPassing = new Map(about.length > 0 ? heirs.filter(([pkg]) => !about.includes(pkg)) : []);
    for (const [pkg, value] of heirs) owners.set(pkg, `it changes ${value}, which the package inherits`);

    const mayMatter = (path: string): boolean =>
      isProductCode(path) || (declaresBreak(commit) && !internalKindOf([path]) && !isSideProject(dirOf(path)));
    const lost = [...claims].find(
      ([claim, own]) =>
        owners.size === 0 &&
        claim.mayBeLost &&
        own.some((path) => (claim.isUnread ?? mayMatter(path)) && !isIgnored?.(path)),
    )?.[0];
    const [first = this.outside] = claims.keys();
    return { owners, why: (lost ?? first).why, mayBeLost: lost !== undefined, inPassing };
  }

  private ofPath(path: string, { oid }: Commit): Claim {
    const dir = dirOf(path);
    const nearest = (): string | undefined => ancestorsOf(dir).find((folder) => this.folders.has(folder));
    // A branch from before the move may be merged after it, and still has the old folder.
    const move = this.facts.moves.find(
      ({ from, commit }) =>
        isWithin(from, dir) &&
        from.length >= (nearest()?.length ?? 0) &&
        (this.ranges.reaches(commit, oid) || (from !== '' && !this.folders.has(from))),
    );
    if (move?.package) return claimOf([move.package], `the package was in ${move.from || 'the root'} then`);
    if (move) return this.folders.get(move.to) ?? this.outside;
    return cached(this.byDir, dir, () => this.folders.get(nearest() ?? '\0') ?? this.outside);
  }

  /** A commit with no files, as for a `Release-As:` footer, goes by its scope. */
  private ofScope(commit: Commit): Claim {
    const { packages } = this;
    if (packages.length === 1) return claimOf(packages);
    const named = this.namedBy(commit);
    return named.length > 0
      ? claimOf(named, 'it changes no file, and its scope names the package')
      : { ...this.outside, why: 'it changes no file, and has no scope that names a package' };
  }

  private namedBy(commit: Commit): Package[] {
    const scopes = parseHeader(messageOf(commit).subject).scope?.split(/ *, */) ?? [];
    const isNamed = (name: string): boolean => name !== '' && (scopes.includes(name) || scopes.includes(baseOf(name)));
    return scopes.length > 0 ? this.packages.filter((pkg) => [...namesOf(pkg), pkg.dir].some(isNamed)) : [];
  }
}

const declaresBreak = (commit: Commit): boolean =>
  parseHeader(messageOf(commit).subject).isBreaking || hasBreakFooter(commit);

function claimOfMember({ dir, name, shippedBy, partOf, mayBeBundled }: Member): Claim {
  const owners = new Map(claimOf(shippedBy, `it changes ${name}, which the package ships`).owners);
  if (partOf) owners.set(partOf, undefined);
  const why = `it changes only ${dir}/, which is not released and which no package needs at run time`;
  return { owners, why, mayBeLost: mayBeBundled };
}

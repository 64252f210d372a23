// Which kind of branch a release is made from, and which versions belong on it.
import type { LoadedConfig } from '../config/load';
import type { BranchEntry } from '../config/schema';
import { pushTarget } from '../git/push-target';
import { followRef } from '../git/ref-files';
import { branchRef } from '../git/ref-name';
import type { Repository } from '../git/types';
import { fill } from '../support/placeholders';
import type { Version } from '../version/scheme';

export interface BranchKind {
  /**
   * `main` is the default branch or one that the config lists, `release` is git flow's `release/1.2.0` or
   * `hotfix/login`, and `other` is a detached HEAD, or a branch of a repository whose default is not known.
   */
  kind: 'main' | 'maintenance' | 'channel' | 'release' | 'topic' | 'other';
  /** The checked-out branch or its upstream's name, or the branch that CI names. */
  branch?: string;
  /** The leading numbers of every version on a maintenance branch: [1, 2] for 1.2.x. */
  range?: number[];
  /** A channel's pre-release label. */
  prerelease?: string;
  /** The npm dist-tag that the config gives this branch. */
  distTag?: string;
  /** Pre-releases are made elsewhere, or pre mode has ended, so a pre-release that arrives here is made stable. */
  graduates?: boolean;
  /** For a topic branch: the one that releases usually come from. */
  usualBranch?: string;
}

type Settings = Pick<LoadedConfig, 'config' | 'otherTools'> & { repository: Repository };

/** 1.x, 1.2.x, v1, 1.2, release/1.2, support/1.x, 1.2-stable and Rails' 7-1-stable. A bare 123 is an issue's number. */
const MAINTENANCE =
  /^(?:(?:releases?|support|maint(?:enance)?|stable|lts|version)[/_-]v?|v|(?=\d+[.-]))(\d+)(?:[.-](\d+))?(?:\.x){0,2}(?:[/_-](?:stable|maint(?:enance)?|lts))?$/i;
const MAIN_NAMES = ['main', 'master', 'trunk'];
const LONG_LIVED = [...MAIN_NAMES, 'stable', 'production', 'prod', 'release'];

export const entryName = (entry: BranchEntry): string => (typeof entry === 'string' ? entry : entry.name);

/** What the project has released so far. */
interface Released {
  /** The commit of a stable release in this branch's history. */
  lastStable?: string;
  /** The highest version of each package. */
  versions: readonly Version[];
}

/**
 * Whether a branch's number can be a version range. At 1.4.2, `release/2.0` can, but not `release/2026.03` or
 * `release-42`.
 */
function couldHold([major = 0]: readonly number[], versions: readonly Version[]): boolean {
  return versions.length === 0 || versions.some(({ release }) => major <= (release[0] ?? 0) + 1);
}

export async function readBranchKind(
  settings: Settings,
  branch: string | undefined,
  { lastStable, versions }: Released,
): Promise<BranchKind> {
  const { config, repository } = settings;
  const preMode = settings.otherTools?.preMode;
  const entries = config.branches ?? [];
  const entry = branch === undefined || entries.length === 0 ? undefined : await entryFor(entries, branch);
  const {
    prerelease: configured,
    range: written,
    distTag,
  } = typeof entry === 'object' ? entry : ({} as Exclude<BranchEntry, string>);
  const prerelease = preMode && !preMode.isExiting ? preMode.label : configured === true ? '${branch}' : configured;
  const named = MAINTENANCE.exec(written ?? branch ?? '')
    ?.slice(1)
    .filter(Boolean)
    .map(Number);
  // The leading zero in release/26.03 shows that it is a date.
  const isDate = /\.0\d/.test(branch ?? '') && !versions.some(({ text }) => /\.0\d/.test(text));
  const range = named && (written !== undefined || (couldHold(named, versions) && !isDate)) ? named : undefined;
  const hasChannels = entries.some((other) => typeof other === 'object' && other.prerelease);
  const known = { branch, range, distTag, graduates: preMode?.isExiting ?? (hasChannels && entry !== undefined) };
  if (prerelease) return { ...known, kind: 'channel', prerelease, graduates: false };
  if (range) return { ...known, kind: 'maintenance' };
  if (branch === undefined) return { ...known, kind: 'other' };
  // A lone star allows every branch, and so says nothing about this one.
  if ((entry && !/^\*+$/.test(entryName(entry))) || LONG_LIVED.includes(branch)) return { ...known, kind: 'main' };
  const usual = await defaultBranch(settings, branch);
  if (usual?.name === branch) return { ...known, kind: 'main' };
  if (/^(release|hotfix)(s|es)?([/_-]|$)/i.test(branch)) return { ...known, kind: 'release' };
  // A release that the default branch lacks shows that this branch is released from.
  const hasOwnRelease =
    usual?.commit && lastStable && !(await repository.reader.reachable([lastStable], usual.commit)).has(lastStable);
  return usual && !hasOwnRelease
    ? { ...known, kind: 'topic', usualBranch: usual.name, graduates: false }
    : { ...known, kind: 'other' };
}

async function entryFor(entries: readonly BranchEntry[], branch: string): Promise<BranchEntry | undefined> {
  const { matchesName } = await import('../support/globs');
  if (!matchesName(entries.map(entryName), branch)) return undefined;
  const matching = entries.filter((entry) => matchesName([entryName(entry)], branch));
  // In ["*", { "name": "next", "prerelease": true }], the second entry says more about `next`.
  return matching.find((entry) => typeof entry === 'object') ?? matching[0];
}

export async function defaultBranch(
  { config, repository }: Settings,
  branch: string,
): Promise<{ name: string; commit?: string } | undefined> {
  const prefix = `refs/remotes/${pushTarget(repository, branch)?.remote ?? 'origin'}/`;
  const remoteHead = followRef(repository, `${prefix}HEAD`).ref.slice(prefix.length);
  const declared =
    config.baseBranch ?? repository.env.CI_DEFAULT_BRANCH ?? (remoteHead === 'HEAD' ? undefined : remoteHead);
  for (const name of declared === undefined ? MAIN_NAMES : [declared]) {
    const commit =
      (await repository.reader.resolve(branchRef(name))) ?? (await repository.reader.resolve(prefix + name));
    if (commit !== undefined || name === declared) return { name, commit };
  }
  return undefined;
}

/**
 * The branches that another tool's config allows, if none of them exists here or is known to be on the remote. Such a
 * config is left over, as from before `master` became `main`, and must not refuse every release.
 */
export async function missingBranches(
  { config, otherTools, repository }: Settings,
  branch: string | undefined,
  remoteRefs?: ReadonlyMap<string, string>,
): Promise<string[] | undefined> {
  const entries = otherTools?.keys.includes('branches') ? (config.branches ?? []) : [];
  if (branch === undefined || entries.length === 0 || (await entryFor(entries, branch))) return undefined;
  const names = entries.map(entryName).filter((name) => /^[\w./-]+$/.test(name));
  const remote = pushTarget(repository, branch)?.remote;
  const exists = async (name: string): Promise<boolean> =>
    Boolean(remoteRefs?.has(branchRef(name))) ||
    (
      await Promise.all(
        [branchRef(name), `refs/remotes/${remote}/${name}`].map((ref) => repository.reader.resolve(ref)),
      )
    ).some(Boolean);
  // A clone of one topic branch may lack all the others, so the config is ignored only on the repository's main branch.
  const isMain = MAIN_NAMES.includes(branch) || (await defaultBranch({ config, repository }, branch))?.name === branch;
  const former = names.find((name) => MAIN_NAMES.includes(name));
  const missing = former === undefined ? names : [former];
  return isMain && missing.length > 0 && !(await Promise.all(missing.map(exists))).some(Boolean) ? missing : undefined;
}

export const isInRange = (range: readonly number[] | undefined, { release }: Version): boolean =>
  (range ?? []).every((number, index) => (release[index] ?? 0) === number);

export const rangeText = (range: readonly number[]): string => `${range.join('.')}.x`;

/** For the header: "1.2.x line", "beta channel". Nothing for the main branch. */
export function describeBranch({ kind, range, prerelease, branch = '' }: BranchKind): string | undefined {
  if (prerelease) return `${fill(prerelease, { branch })} channel`;
  return range ? `${rangeText(range)} line` : kind === 'topic' ? 'topic branch' : undefined;
}

// Holds another tool's rules against the last releases. A team may have left the tool, or run it with other flags.
import { Ancestry } from '../commits/ancestry';
import { parseHeader } from '../commits/header';
import { messageOf } from '../commits/message';
import { isReleaseSubject } from '../commits/release-subject';
import type { LoadedConfig } from '../config/load';
import type { Policies } from '../config/policy-keys';
import { batchedTexts, orNothing, type TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import { RECENT } from '../releases/release';
import { groupBy, pluck } from '../support/collections';
import { isChangeFile, isProductCode } from '../support/path-kind';
import { dirOf } from '../support/paths';
import { warning } from '../support/problem';
import { packageAt } from './layout/configured-layout';
import { separateMembers, unchangedMembers } from './moving-members';
import { ownersOfManifests, resolvePins } from './pins';
import type { Package, Project } from './project';
import { releasesUpToLast, type Transition } from './transitions';
import { versionsAt } from './version-in-file';

/** The releases that were tagged on one commit, with the commits since the release of any package before them. */
interface PastRelease {
  commit: string;
  date: Date;
  members: Map<Package, Transition>;
  commits: Commit[];
}

type Contradicts = (
  release: PastRelease,
  project: Project,
  textAt: TextReader,
  value: unknown,
) => boolean | Promise<boolean>;

export type Verdict = 'confirmed' | 'contradicted' | 'unknown';

const MAX_COMMITS = 500;

/** The project with the policies that its history confirms. `readAgain` is for a change that bears on the layout. */
export async function followHistory(
  project: Project,
  readAgain: (corrected: Pick<LoadedConfig, 'config' | 'otherTools'>) => Promise<Project>,
): Promise<Project> {
  const { otherTools, packages, config } = project;
  if (!otherTools?.leader) return project;
  const { proposed = {}, ...leader } = otherTools.leader;
  const withoutRules = (doubted: Policies, warnings = otherTools.warnings): Promise<Project> => {
    const { name, file, configWithout, isIndependent, review } = leader;
    const rest = {
      name,
      file,
      configWithout,
      isIndependent,
      doubted,
      review: doubted.changeFilesOnly ? review : undefined,
    };
    return readAgain({ config: configWithout, otherTools: { ...otherTools, warnings, leader: rest } });
  };

  const main = packages.find(({ isMain }) => isMain);
  const recorded = leader.version === undefined ? undefined : main?.scheme.parse(leader.version);
  if (recorded && main?.lastStable && main.scheme.compare(main.lastStable.version, recorded) > 0) {
    const message = `${leader.file}: ${leader.name} is at ${recorded.text}, but ${main.lastStable.tag.name} has been released since, so its rules are not followed.`;
    const leftover = warning('other-tool', message, 'Correct the version there, or delete that config.', {
      path: leader.file,
    });
    return withoutRules({}, [...otherTools.warnings, leftover]);
  }

  const verdicts = await judgePolicies(project, leader.file, proposed);
  const [confirmed = {}, doubted = {}] = [true, false].map((isConfirmed): Policies =>
    Object.fromEntries(Object.entries(proposed).filter(([key]) => (verdicts.get(key) === 'confirmed') === isConfirmed)),
  );
  // Its other rules all rest on this one.
  if (doubted.changeFilesOnly) return withoutRules(doubted);
  const corrected = {
    config: { ...config, ...confirmed },
    otherTools: { ...otherTools, leader: { ...leader, doubted } },
  };
  return confirmed.moveMembers ? readAgain(corrected) : { ...project, ...corrected };
}

/** By key. Only the releases that were made while `file` existed count. */
export async function judgePolicies(project: Project, file: string, policies: Policies): Promise<Map<string, Verdict>> {
  const { repository, files, packages } = project;
  const textAt = batchedTexts(repository.reader);
  const isAlone = packages.length === 1 && separateMembers(project).length < 2;
  // With one package, only change files can make a difference that its history shows.
  const releases = isAlone && !policies.changeFilesOnly ? [] : await readPastReleases(project, file, textAt);
  const verdictOf = async (key: keyof Policies): Promise<[string, Verdict]> => {
    const found = await Promise.all(
      releases.map(async (release) => CONTRADICTS[key](release, project, textAt, policies[key])),
    );
    const isEvident = key === 'changeFilesOnly' ? files.tracked.some(isChangeFile) : key === 'minimumBump' || isAlone;
    return [key, found.includes(true) ? 'contradicted' : isEvident || releases.length > 0 ? 'confirmed' : 'unknown'];
  };
  return new Map(await Promise.all((Object.keys(policies) as (keyof Policies)[]).map(verdictOf)));
}

async function readPastReleases(project: Project, file: string, textAt: TextReader): Promise<PastRelease[]> {
  const all = project.packages.flatMap((pkg) => {
    const releases = releasesUpToLast(project, pkg).slice(0, RECENT + 2);
    return releases.map((to, index) => ({ pkg, to, from: releases[index + 1] }));
  });
  const groups = [...groupBy(all, ({ to }) => to.tag.commit)]
    .sort(([, [a]], [, [b]]) => b.to.tag.date.getTime() - a.to.tag.date.getTime())
    .slice(0, RECENT + 1);
  const hadConfig = await Promise.all(groups.map(([commit]) => textAt(commit, file)));
  const recent = groups.slice(0, RECENT).flatMap(([commit, group], index) => {
    const members = new Map(group.flatMap(({ pkg, from, to }) => (from ? [[pkg, { from, to }] as const] : [])));
    return members.size > 0 && hadConfig[index] !== undefined ? { commit, date: group[0].to.tag.date, members } : [];
  });
  if (recent.length === 0) return [];
  const tips = groups.map(([commit]) => commit);
  const query = { from: pluck(recent, 'commit'), exclude: tips.slice(-1), limit: MAX_COMMITS, withFiles: true };
  const ancestry = new Ancestry(await orNothing(project.repository.reader.log(query)));
  return recent
    .map((release) => ({
      ...release,
      commits: ancestry.between(
        release.commit,
        tips.filter((tip) => !ancestry.reaches(tip, release.commit)),
      ),
    }))
    .filter(({ commits }) => commits.length > 0);
}

/** Whether a package had been released before, and has no tag on this release's commit. */
const isLeftOut = ({ releases, isIgnored }: Package, { commit, date }: PastRelease): boolean =>
  !isIgnored && releases.some(({ tag }) => tag.date <= date) && !releases.some(({ tag }) => tag.commit === commit);

function leavesOutChange(
  release: PastRelease,
  { packages }: Project,
  counts: (type: string | undefined) => boolean,
): boolean {
  return release.commits
    .filter((commit) => counts(parseHeader(messageOf(commit).subject).type))
    .flatMap(({ files }) => files.filter(isProductCode))
    .some((path) => {
      const pkg = packageAt(packages, dirOf(path));
      return pkg !== undefined && !pkg.isMain && isLeftOut(pkg, release);
    });
}

const CONTRADICTS: Record<keyof Policies, Contradicts> = {
  // A tag that only follows a version which was set earlier, as after a failed publish, shows nothing.
  changeFilesOnly: ({ commits, members }) => {
    const paths = commits.flatMap(({ files }) => files);
    const setsVersion = [...members.keys()].some(({ definition }) => !definition || paths.includes(definition.path));
    return setsVersion && !paths.some(isChangeFile);
  },
  releasePackages: (release, project) => leavesOutChange(release, project, (type) => type === 'feat' || type === 'fix'),
  minimumBump: (release, project) => leavesOutChange(release, project, () => true),

  async releaseDependents(release, { packages }, textAt, value) {
    const ownerOf = ownersOfManifests(packages);
    const missed = [...release.members].flatMap(([pkg, { to }]) =>
      pkg.pins.map(async ({ from, moves, isPeer, isDevelopment, sites, to: { name = pkg.name } }) => {
        const dependent = ownerOf.get(from);
        if (!dependent || moves === 'lock' || isPeer || (isDevelopment && value === 'always')) return false;
        if (!isLeftOut(dependent, release)) return false;
        // The pin may be newer than that release.
        const lines = (await textAt(release.commit, sites[0]?.path ?? from.path))?.split('\n') ?? [];
        const isNamed = (line: string): boolean => line.split(/["'\s=]+/).includes(name);
        return lines.some((line) => isNamed(line) && (value !== 'updated' || line.includes(to.version.text)));
      }),
    );
    return (await Promise.all(missed)).includes(true);
  },

  // Requirements may have changed since, so one member that moved for no visible reason proves nothing.
  async moveMembers({ commit, commits, members }, { files, manifests }, textAt) {
    const moved = [...members].flatMap(([pkg, { from, to }]) => {
      const isWork = (one: Commit): boolean => !isReleaseSubject(messageOf(one).subject, pkg.name, [to.version.text]);
      const paths = commits.filter(isWork).flatMap((one) => one.files);
      // Members that lag are not part of the package yet.
      const workspaces = new Set(pluck(pkg.manifests, 'workspace'));
      const whole = {
        manifests: manifests.filter(({ workspace }) => workspaces.has(workspace)),
        pins: resolvePins(manifests),
      };
      return (pkg.isMain ? unchangedMembers(whole, paths, from.version, to.version) : []).map(
        async ({ definition, isPrivate }) => {
          const [version] = definition ? versionsAt(files, definition, await textAt(commit, definition.path)) : [];
          return version === undefined || isPrivate ? [] : [version === to.version.text];
        },
      );
    });
    const outcomes = (await Promise.all(moved)).flat();
    return outcomes.filter(Boolean).length * 2 > outcomes.length;
  },
};

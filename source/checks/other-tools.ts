// Where another release tool that the repository is set up for would have made a different release.
import { ledgerOf } from '../changes/package-history';
import { byPolicies } from '../changes/policies';
import { isIncluded } from '../changes/row';
import { hasBreakFooter } from '../commits/message';
import type { Policies } from '../config/policy-keys';
import type { ReviewedRelease } from '../config/tools/translator';
import type { ReleaseContext } from '../plan/context';
import { historyOf } from '../plan/next-version';
import { membersLeftBy, type PackageRelease } from '../plan/package-release';
import { admits } from '../plan/pin-moves';
import type { Draft } from '../plan/plan-release';
import { defaultBumps, resolveReleases } from '../plan/releases';
import { ownersOfManifests } from '../project/pins';
import { memoized, pluck, unique } from '../support/collections';
import { ProblemError, warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { breaksCaret, levelBetween } from '../version/parts';
import type { RepositoryFacts } from './facts';

export function leftoverBranchWarnings(
  { context: { project } }: Draft,
  { missingBranches }: RepositoryFacts,
): Warning[] {
  if (!missingBranches) return [];
  const message = `Another release tool's config names the branch ${missingBranches.join(' or ')}, which does not exist, so ${project.branch} stands for it.`;
  return [warning('other-tool', message, 'Correct the name there, or delete that config.')];
}

export function otherToolWarnings({ context, releases, enabled }: Draft): Warning[] {
  const { project, options } = context;
  const leader = project.otherTools?.leader;
  if (!leader || !enabled.write) return [];
  const automatic = releases.filter(({ isAutomatic }) => isAutomatic);
  const run = { config: project.config, isSelected: Boolean(options.packages?.length) };
  const otherFirst = automatic.flatMap(({ package: pkg, version, history }) => {
    const { firstVersion } = pkg.settings;
    const isFirst = pkg.releases.length === 0 && !history.untagged?.evidence && !version.pre;
    const message = `${leader.name} would start ${pkg.name} at ${firstVersion}, but its files have ${pkg.current?.text}.`;
    return isFirst && firstVersion !== undefined && firstVersion !== version.text
      ? warning('other-tool', message, `To start there, run release-wizard ${firstVersion}.`)
      : [];
  });
  return [
    ...doubtedPolicies(context),
    ...otherFirst,
    ...(leader.review?.(reviewed(context, automatic, releases), run) ?? []),
  ];
}

function reviewed(
  { project, labels }: ReleaseContext,
  automatic: readonly PackageRelease[],
  all: readonly PackageRelease[],
): ReviewedRelease[] {
  const ownerOf = ownersOfManifests(project.packages);
  const levels = new Map(all.map(({ package: pkg, version }) => [pkg, levelBetween(pkg.current ?? version, version)]));
  return automatic.map(({ package: pkg, version, history }) => ({
    name: pkg.name,
    dirs: pluck(pkg.manifests, 'dir'),
    version: version.text,
    level: levels.get(pkg) ?? 'patch',
    staysPrerelease: version.pre !== undefined && labels.preid === undefined && version.text !== pkg.current?.text,
    breaks: history.rows
      .filter(isIncluded)
      .flatMap(({ commit, subject, changes }) =>
        changes.flatMap(({ breaking, type, scope }) =>
          commit && breaking ? { subject, type, scope, hasFooter: hasBreakFooter(commit) } : [],
        ),
      ),
    isBreaking: !pkg.last || breaksCaret(pkg.last.version, version),
    paths: history.changedPaths(),
    peerDependents: pkg.pins.flatMap((pin) => {
      const dependent = pin.isPeer ? ownerOf.get(pin.from) : undefined;
      return dependent && !dependent.isIgnored && levels.get(dependent) !== 'major'
        ? { name: dependent.name, isInRange: admits(pin, version) }
        : [];
    }),
  }));
}

/** For each policy that the history does not bear out, the packages that it would treat differently. */
export const doubtedPolicies = memoized((context: ReleaseContext): Warning[] => {
  const { name, file, doubted = {} } = context.project.otherTools?.leader ?? {};
  return Object.entries(doubted).flatMap(([key, value]) => {
    const [ours, theirs] = [{}, { [key]: value }].map((policies) => versionsWith(context, policies));
    const differing = unique([...(ours?.keys() ?? []), ...(theirs?.keys() ?? [])]).filter(
      (pkg) => ours && theirs && ours.get(pkg) !== theirs.get(pkg),
    );
    const [given, left] = [true, false].map((isGiven) => differing.filter((pkg) => theirs?.has(pkg) === isGiven));
    const outcomes = [
      ...(given?.length
        ? [
            `give ${listed(
              given.map((pkg) => `${pkg} ${theirs?.get(pkg)}`),
              20,
            )}`,
          ]
        : []),
      ...(left?.length ? [`not release ${listed(left, 20)}`] : []),
    ];
    const message = `${file}: ${name} would ${outcomes.join(', and ')}. The last releases do not show that its rule is followed.`;
    return differing.length > 0
      ? warning('other-tool', message, `To decide, set "${key}" in the config: ${JSON.stringify(value)} follows it.`, {
          path: file,
        })
      : [];
  });
});

/** The new version of each package and member, if nobody chose. Undefined if no release can be planned so. */
function versionsWith(context: ReleaseContext, policies: Policies): Map<string, string> | undefined {
  const config = { ...context.project.config, ...policies };
  const of = new Map(
    [...context.histories.of].map(([pkg, history]) => {
      const [rows = [], stableRows = []] = [history.rows, history.stableRows].map((own) =>
        byPolicies(own, pkg, config),
      );
      return [pkg, { ...history, ...ledgerOf(rows, stableRows) }];
    }),
  );
  const other = { ...context, project: { ...context.project, config }, histories: { ...context.histories, of } };
  try {
    return new Map(
      resolveReleases(other, { bumps: defaultBumps(other) }).flatMap((release) => {
        const { package: pkg, version } = release;
        const left = config.moveMembers === 'changed' ? membersLeftBy(release, historyOf(other, pkg)) : [];
        const members = pkg.manifests.flatMap((manifest) => (left.includes(manifest) ? [] : (manifest.name ?? [])));
        return [pkg.name, ...members].map((member) => [member, version.text] as const);
      }),
    );
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}

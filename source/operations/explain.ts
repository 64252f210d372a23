// `explain`: what was detected and learned, and how well that reproduces the last releases.
import { setImmediate } from 'node:timers/promises';
import { readAdapterFacts } from '../checks/adapters';
import { shownWarnings } from '../checks/warning-levels';
import type { Config } from '../config/schema';
import { conventionsOf, leftAloneWarnings } from '../conventions/learn';
import type { SourceFile } from '../files/project-files';
import type { AdapterChoice } from '../git/choose-adapter';
import { isPartialClone } from '../git/git-dir';
import { accountFor, type AccountedChange } from '../plan/accounts';
import {
  contextWarnings,
  enabledSteps,
  NO_CHOICES,
  type Choices,
  type ReleaseContext,
  type ReleaseOptions,
} from '../plan/context';
import { historyOf, recommendBump } from '../plan/next-version';
import { draftOf, planRelease } from '../plan/plan-release';
import { resolveReleases } from '../plan/releases';
import { packagesNamed } from '../plan/select-packages';
import { openCheckout } from '../project/checkout';
import { detectProject } from '../project/detect-project';
import { findChangelog } from '../project/find-changelog';
import { keptChangelogs } from '../project/kept-changelogs';
import { keepsPlaceholder } from '../project/package-version';
import type { LearnedRule, Package } from '../project/project';
import { releasesUpToLast } from '../project/transitions';
import { RECENT } from '../releases/release';
import { unique } from '../support/collections';
import { cancellation, warning, type Problem, type Warning } from '../support/problem';
import { lineAt } from '../support/text';
import { describePackage, type DetectedPackage } from './detect';
import { contextOf } from './read-context';
import { suggestConfig, type Suggestions } from './replay/suggestions';
import { attempting, lastReleasesOf, replay, type Replay } from './replay/replay';

const REPLAYED_RELEASES = 5;

export interface ExplainedPackage extends DetectedPackage {
  changelog: string | null;
  /** What `auto` gives. The version is null if there is nothing to release. */
  next: { version: string | null; reason: string };
  /** `hits` are the tags of the releases that followed the rule, and `misses` those of later releases that did not. */
  rules: { description: string; path?: string; line?: number; hits: string[]; misses: string[] }[];
}

export interface Explanation {
  configFile: string | null;
  packages: ExplainedPackage[];
  /** What would become of each change, if all these packages were released. */
  changes: AccountedChange[];
  /** Which git would do each step, and why. */
  git: Record<'commit' | 'tag' | 'push', AdapterChoice>;
  problems: Problem[];
  warnings: Warning[];
}

export interface Replayed extends Suggestions {
  replays: Replay[];
}

export interface ExplainListener {
  /** Called before the slow part, so that what is known can be shown. */
  onExplained?: (explanation: Explanation) => void;
  onReplay?: (tag: string, index: number, total: number) => void;
  signal?: AbortSignal;
}

export async function explainProject(
  options: ReleaseOptions,
  { onExplained, onReplay, signal }: ExplainListener = {},
): Promise<Explanation & Replayed> {
  const checkout = await openCheckout(options);
  const project = await detectProject({ ...checkout, config: withoutVersionCommands(checkout.config) });
  const context = await contextOf(project, { ...options, dryRun: true });
  const packages = options.packages?.length
    ? packagesNamed(project, options.packages)
    : project.cwdPackage && project.cwd
      ? [project.cwdPackage]
      : project.packages;
  const learned = await conventionsOf(project, packages);

  const problems = [...project.problems, ...context.histories.problems];
  const bumpsOf = (bump: string): Choices['bumps'] => Object.fromEntries(packages.map(({ name }) => [name, bump]));
  const next = (await attempting(problems, () => resolveReleases(context, { bumps: bumpsOf('auto') }))) ?? [];
  const isPartial = isPartialClone(project.repository);
  const hasVersionCommand = [checkout.config, ...(checkout.config.packages ?? [])].some(
    (settings) => settings.versionCommand,
  );
  const leftAlone = await leftAloneRules(context, packages);
  const explanation: Explanation = {
    configFile: project.file ?? null,
    packages: packages.map((pkg) => {
      const release = next.find((candidate) => candidate.package === pkg);
      return {
        ...describePackage(pkg, project),
        changelog: historyOf(context, pkg).changelog?.path ?? null,
        next: { version: release?.version.text ?? null, reason: release?.reason ?? recommendBump(context, pkg).reason },
        rules: [...(leftAlone.get(pkg) ?? []), ...(learned.get(pkg)?.rules ?? [])].map(
          ({ description, place, hits, misses = [] }) => ({
            description,
            ...(place && {
              path: place.path,
              line: lineAt(project.files.readAny(place.path)?.text ?? '', place.start),
            }),
            hits: unique(hits.map(({ tag }) => tag.name)),
            misses: misses.map(({ tag }) => tag.name),
          }),
        ),
      };
    }),
    changes: accountFor(context, next).filter(
      (change) => change.package === null || packages.some(({ name }) => name === change.package),
    ),
    git: await adaptersFor(context, next.length > 0 ? bumpsOf('auto') : bumpsOf('patch'), problems),
    problems,
    warnings: shownWarnings(
      [
        ...contextWarnings(context),
        ...leftAloneWarnings(learned),
        ...(hasVersionCommand
          ? [
              warning(
                'not-run',
                'The "versionCommand" is not run here, so the version comes from the files or the tags.',
                'release-wizard show runs it.',
              ),
            ]
          : []),
        ...(isPartial
          ? [
              warning(
                'not-run',
                'Past releases are not replayed in a partial clone, since git would have to fetch their files.',
                'Run this in a full clone.',
              ),
            ]
          : []),
      ],
      project.config,
    ),
  };
  onExplained?.(explanation);

  const past = isPartial ? [] : lastReleasesOf(project, packages, REPLAYED_RELEASES);
  const replays: Replay[] = [];
  for (const members of past) {
    await setImmediate();
    if (signal?.aborted) throw cancellation();
    onReplay?.(members[0].to.tag.name, replays.length, past.length);
    replays.push(await replay(project, members, learned));
  }
  return { ...explanation, replays, ...(await suggestConfig(project, replays, learned)) };
}

/** Rules for what the last releases never updated: a manifest with a placeholder version, or an abandoned changelog. */
async function leftAloneRules(
  context: ReleaseContext,
  packages: readonly Package[],
): Promise<Map<Package, LearnedRule[]>> {
  const { project } = context;
  const named = new Map<Package, SourceFile | undefined>();
  for (const pkg of packages) named.set(pkg, await attempting([], () => findChangelog(project, pkg)));
  const kept = await keptChangelogs(project, named, (pkg) => historyOf(context, pkg).changeFiles.length > 0);
  const rulesOf = (pkg: Package): LearnedRule[] => {
    const hits = releasesUpToLast(project, pkg).slice(0, RECENT);
    const rules = pkg.manifests.flatMap((manifest): LearnedRule[] => {
      const { definition: place } = manifest;
      const description = `stays at ${pkg.keptVersion}, since the last releases all left it so; the tags give the version`;
      return place && place.text === pkg.keptVersion && keepsPlaceholder(manifest, pkg)
        ? [{ description, place, hits }]
        : [];
    });
    const [unused, used] = [named.get(pkg)?.path, kept.get(pkg)?.path];
    if (unused === undefined || unused === used) return rules;
    const description = `is no longer kept, since the last releases wrote ${used ? `to ${used}` : 'nothing to it'}`;
    // Two sections are enough to make another file the changelog.
    return [...rules, { description, place: { path: unused, start: 0 }, hits: used ? hits.slice(0, 2) : hits }];
  };
  return new Map(packages.map((pkg) => [pkg, rulesOf(pkg)]));
}

function withoutVersionCommands(config: Config): Config {
  const packages = config.packages?.map((entry) => ({ ...entry, versionCommand: undefined }));
  return { ...config, versionCommand: undefined, packages };
}

/** The choice depends on the files that change, so a release is planned for it. */
async function adaptersFor(
  context: ReleaseContext,
  bumps: Choices['bumps'],
  problems: Problem[],
): Promise<Explanation['git']> {
  const draft = await attempting([], () => planRelease(context, { ...NO_CHOICES, bumps }, []));
  const { adapters, adapterProblems } = await readAdapterFacts(draft ?? draftOf(context, [], [], enabledSteps([])));
  problems.push(...adapterProblems);
  return adapters;
}

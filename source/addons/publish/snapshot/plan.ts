// A snapshot runs only the publishing steps of a release, with its versions written to the files temporarily.
import { addon, rehearsalOf } from '..';
import type { CheckedPlan } from '../../../checks/check-plan';
import { checkSteps } from '../../../checks/facts';
import { uncountedWarnings } from '../../../checks/ledger';
import { doubtedPolicies } from '../../../checks/other-tools';
import { commandList } from '../../../config/command-list';
import { accountFor } from '../../../plan/accounts';
import { contextWarnings, type ReleaseContext } from '../../../plan/context';
import type { PackageRelease } from '../../../plan/package-release';
import { stepsOf } from '../../../plan/plan';
import { draftOf } from '../../../plan/plan-release';
import type { PublishStep, Step } from '../../../plan/step';
import type { Project } from '../../../project/project';
import { once } from '../../../support/collections';
import { baseOf } from '../../../support/paths';
import { warning, type Problem, type Warning } from '../../../support/problem';
import { listed } from '../../../support/text';
import { compareNumbers } from '../../../version/parts';
import { npm } from '../npm';
import { ownCommands, publishSteps } from '../plan';
import { python } from '../python';
import { snapshotReleases } from './releases';
import { pinsAmong, snapshotStamps, type Snapshot } from './stamps';

/** What the Python plugins that take the version from a tag read in its place. */
const GIVEN_VERSION = [
  'SETUPTOOLS_SCM_PRETEND_VERSION',
  'PDM_BUILD_SCM_VERSION',
  'POETRY_DYNAMIC_VERSIONING_BYPASS',
  'UV_DYNAMIC_VERSIONING_BYPASS',
];

export async function prepareSnapshot(
  context: ReleaseContext,
  tag: string,
  signal?: AbortSignal,
): Promise<CheckedPlan> {
  const { project, histories } = context;
  const coming = await snapshotReleases(context, tag);
  const refused = [...project.problems, ...histories.problems, ...checkSnapshotSupport(project, coming)];
  const planned = refused.length > 0 ? [] : await publishSteps(context, coming);
  const snapshots = coming.flatMap((release) =>
    release.package.manifests.flatMap((manifest): Snapshot[] => {
      const step = planned.find((step) => step.manifest === manifest.path && step.tool !== 'cargo');
      return step ? [{ manifest, step, release }] : [];
    }),
  );
  const pins = pinsAmong(project, snapshots);
  const stamped: Step[] = [];
  for (const step of planned) {
    const snapshot = snapshots.find((other) => other.step === step);
    const stamps = snapshot && (await snapshotStamps(project, snapshot, snapshots, pins, tag));
    const given = step.build && !snapshot?.manifest.definition ? GIVEN_VERSION : [];
    const env = { ...step.env, ...Object.fromEntries(given.map((name) => [name, step.version])) };
    const skipped = step.skipped ?? (snapshot ? undefined : 'Cargo has no snapshots');
    const title = skipped ? `Publish ${step.package}` : step.title;
    stamped.push({ ...step, title, skipped, stamps, env, isFinal: true, isSnapshot: true });
  }
  const uploads = (await addon.skipDone?.(stamped, context, signal)) ?? stamped;
  const steps = [...omittedHooks(context), ...rehearsalOf(stepsOf({ steps: uploads }, 'publish')), ...uploads];

  const releases = coming.filter((release) => snapshots.some((snapshot) => snapshot.release === release));
  const draft = draftOf(context, releases, steps, { write: false, commit: false, tag: false, push: false });
  const install = snapshots.map(({ step }) => installCommand(step));
  const plan = { ...draft.plan, line: undefined, snapshot: { tag, install } };
  const ofSteps = await checkSteps(plan, context, [addon], signal);
  return {
    plan: coming.length > 0 ? { ...plan, isDelivery: true } : { ...plan, steps: [] },
    leftOut: [],
    changes: once(() => accountFor(context, coming)),
    problems: [...refused, ...ofSteps.problems],
    warnings: [
      ...contextWarnings(context),
      ...uncountedWarnings({ context, releases: coming }),
      ...doubtedPolicies(context),
      ...snapshots.flatMap(abovePrerelease),
      ...ofSteps.warnings,
    ],
  };
}

/**
 * Refuses packages that cannot have snapshots: crates.io has no dist-tags, and a custom command might publish as
 * latest.
 */
function checkSnapshotSupport(project: Project, releases: readonly PackageRelease[]): Problem[] {
  const commands = ownCommands(project);
  return releases.flatMap(({ package: pkg }) => {
    const own = commands.get(pkg);
    const primary = pkg.manifests.filter(({ isSecondary }) => !isSecondary);
    const published = primary.filter(({ isPrivate }) => !isPrivate);
    if (own === false || (!own && primary.length > 0 && published.length === 0)) return [];
    const hasCommand = (own ?? project.config.publishWith?.command) !== undefined;
    const fits = published.some(({ path }) => [npm, python].some(({ manifests }) => manifests.test(baseOf(path))));
    if (fits && !hasCommand) return [];
    const cause = hasCommand
      ? 'is published by a command of your own, which might make a snapshot the latest version'
      : `is ${published[0] ? `for ${published[0].ecosystem}` : 'only a tag'}, and only npm and Python packages have snapshots`;
    const others = project.packages.length > 1 ? 'Choose other packages with -p, or make' : 'Make';
    return {
      code: 'no-snapshot',
      message: `${pkg.name} ${cause}.`,
      fix: `${others} a pre-release: release-wizard prerelease --preid alpha`,
    };
  });
}

/**
 * A snapshot runs no hooks, since they may commit or push. The plan says so, in case one of them builds the package.
 */
function omittedHooks({ project, options }: ReleaseContext): Step[] {
  const moments = (['beforeBump', 'afterBump', 'beforePush'] as const).filter(
    (moment) => options.hooks !== false && commandList(project.config.hooks?.[moment]).length > 0,
  );
  const skipped = 'a snapshot runs no hooks, so build before it or in a prepack script';
  return moments.length > 0
    ? [{ kind: 'omitted', name: 'hooks', title: `Run ${listed(moments)}`, skipped, isFinal: true }]
    : [];
}

function installCommand({ package: name, version, build }: PublishStep): string {
  return build ? `pip install ${name}==${version}` : `npm install ${name}@${version}`;
}

/** 2.0.0-canary comes after 2.0.0-beta.3, so ^2.0.0-beta.3 admits it. Python puts `.dev` before every pre-release. */
function abovePrerelease({ step, release: { package: pkg, version } }: Snapshot): Warning[] {
  const last = pkg.last?.version;
  const snapshot = pkg.scheme.parse(step.version);
  if (step.build || !last?.pre || !snapshot || compareNumbers(last.release, version.release) !== 0) return [];
  const message = `${step.package} ${step.version} sorts above ${last.text}, so those who require ^${last.text} may get it.`;
  return pkg.scheme.compare(snapshot, last) > 0
    ? [warning('above-prerelease', message, `Choose a tag that comes before "${last.pre.label}" in the alphabet.`)]
    : [];
}

import { join } from 'node:path';
import type { ReleaseContext } from '../../plan/context';
import { mayBuildBefore, stepsOf, type Plan } from '../../plan/plan';
import type { PublishStep, Step } from '../../plan/step';
import { packageAt } from '../../project/layout/configured-layout';
import type { Project } from '../../project/project';
import { baseOf, isWithin } from '../../support/paths';
import { collecting, ProblemError, warning, type Problem, type Warning } from '../../support/problem';
import { isInstalled } from '../../support/programs';
import { listed } from '../../support/text';
import { isSameVersion } from '../../version/detect-scheme';
import type { Version } from '../../version/scheme';
import { schemes } from '../../version/schemes';
import type { Addon } from '../addon';
import { askServers } from '../ask-servers';
import { checkBuiltManifest, needsCheckout, unbuiltWarnings, untrackedWarnings } from './contents';
import { publishSteps } from './plan';
import { askRegistry, isComplete } from './registries';
import { publish } from './run';

export const addon: Addon = {
  plan: (moment, context, releases) => (moment === 'afterPush' ? publishSteps(context, releases) : []),
  check: checkPublishing,
  warn: async (plan, { project, project: { repository } }, signal) => [
    ...(await askRegistries(plan, project, signal)).filter(isBelowLatest),
    ...(await untrackedWarnings(repository, stepsOf(plan, 'publish'))),
    ...(plan.isDelivery ? unbuiltWarnings(repository.root, stepsOf(plan, 'publish')) : []),
  ],
  skipDone,
  runners: { publish: { run: publish } },
};

/** CI often writes a login into these files. No tool publishes them, so they may be dirty. */
const LOGIN_FILES = ['.npmrc', '.yarnrc.yml'];

async function checkPublishing(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Promise<Problem[]> {
  const { project } = context;
  const steps = stepsOf(plan, 'publish');
  return [
    ...steps.flatMap((step) => checkTools(project, step)),
    ...steps.flatMap(({ problem }) => problem ?? []),
    ...(await Promise.all(steps.map((step) => checkContents(plan, project, step)))).flat(),
    ...(await askRegistries(plan, project, signal)).filter((found) => !isBelowLatest(found)),
    ...(await checkCommitted(context, steps)),
  ];
}

const isBelowLatest = (found: Problem): found is Warning => found.code === 'below-latest';

/** For tags that exist, `skipDone` has asked already. */
function askRegistries(plan: Plan, project: Project, signal?: AbortSignal): Promise<Problem[]> {
  const steps = plan.isDelivery ? [] : stepsOf(plan, 'publish');
  return askServers(
    project,
    steps.map((step) => ({ key: step.title, ask: () => checkUnpublished(project, step, signal) })),
  );
}

async function checkContents(plan: Plan, { repository }: Project, step: PublishStep): Promise<Problem[]> {
  const problems = mayBuildBefore(plan, step) ? [] : await checkBuiltManifest(repository.root, step);
  const { commit } = step;
  if (plan.isDelivery && commit !== undefined)
    await collecting(problems, () => needsCheckout(repository, step, commit));
  return problems;
}

async function skipDone(steps: Step[], { project }: ReleaseContext, signal?: AbortSignal): Promise<Step[]> {
  const done = new Set<Step>();
  const questions = stepsOf({ steps }, 'publish').map((step) => ({
    key: `done ${step.title}`,
    ask: async () => {
      if (await isComplete(project.repository, step, signal)) done.add(step);
      return [];
    },
  }));
  const problems = await askServers(project, questions);
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return steps.map((step) => (done.has(step) ? { ...step, skipped: 'it is published already' } : step));
}

/** Only bare program names are looked up. A shell line has no single program, and a hook may yet create `./script`. */
function checkTools({ repository: { root, env } }: Project, { build = [], command, cwd }: PublishStep): Problem[] {
  return [...build.slice(0, 1), ...(typeof command === 'string' ? [] : command.slice(0, 1))]
    .filter((program) => !/[\\/]/.test(program) && !isInstalled(program, join(root, cwd), env))
    .map((program) => ({
      code: 'tool-missing',
      message: `Publishing needs ${program}, which is not installed.`,
      fix: `Install ${program === 'pyproject-build' ? "Python's build package" : 'it'}, or choose another tool under "publishWith".`,
    }));
}

async function checkUnpublished(project: Project, step: PublishStep, signal?: AbortSignal): Promise<Problem[]> {
  const { latest, ...answer } = await askRegistry(project.repository, step, signal);
  if (!answer.isPublished) {
    if (!latest || !isBehindIndex(project, step, latest)) return [];
    const message = `${step.package} ${step.version} is below ${latest.text}, the latest on its index, so installers will not pick it.`;
    return [warning('below-latest', message, 'Choose a higher version, unless this is a backport.')];
  }
  return [
    {
      code: 'already-published',
      message: `${step.package} ${step.version} is published already.`,
      fix: 'Choose another version, or release without publishing.',
    },
  ];
}

/** A backport is below the latest on purpose. It is known by a tag of that latest version. */
function isBehindIndex({ packages }: Project, step: PublishStep, latest: Version): boolean {
  const version = schemes.pep440.parse(step.version);
  const releases = packageAt(packages, step.cwd)?.releases ?? [];
  return (
    version !== undefined &&
    schemes.pep440.compare(version, latest) < 0 &&
    !releases.some((release) => isSameVersion(release.version.text, latest.text))
  );
}

async function checkCommitted(
  { project: { status }, options }: ReleaseContext,
  steps: readonly PublishStep[],
): Promise<Problem[]> {
  // Without --allow-dirty, any uncommitted change is refused already.
  const paths = (options.allowDirty || steps.some(({ commit }) => commit) ? await status() : [])
    .map(({ path }) => path)
    .filter((path) => !LOGIN_FILES.includes(baseOf(path)) && steps.some(({ cwd }) => isWithin(cwd, path)));
  if (paths.length === 0) return [];
  return [
    {
      code: 'dirty-package',
      message: `The uncommitted changes in ${listed(paths)} would be published, although the tag lacks them.`,
      fix: 'Commit or stash them, or release without publishing.',
    },
  ];
}

// Whether this machine and this work tree can publish.
import { join } from 'node:path';
import type { ReleaseContext } from '../../../plan/context';
import { mayBuildBefore, type Plan } from '../../../plan/plan';
import type { PublishStep } from '../../../plan/step';
import type { Project } from '../../../project/project';
import { baseOf, isWithin } from '../../../support/paths';
import type { Problem } from '../../../support/problem';
import { isInstalled } from '../../../support/programs';
import { listed } from '../../../support/text';
import { checkAsTagged, checkBuiltManifest } from '../contents';

/** CI often writes a login into these files. No tool publishes them, so they may be dirty. */
const LOGIN_FILES = ['.npmrc', '.yarnrc.yml'];

/** Only bare program names are looked up. A shell line has no single program, and a hook may yet create `./script`. */
export function checkTools(
  { repository: { root, env } }: Project,
  { build = [], command, cwd }: PublishStep,
): Problem[] {
  return [...build.slice(0, 1), ...(typeof command === 'string' ? [] : command.slice(0, 1))]
    .filter((program) => !/[\\/]/.test(program) && !isInstalled(program, join(root, cwd), env))
    .map((program) => ({
      code: 'tool-missing',
      message: `Publishing needs ${program}, which is not installed.`,
      fix: `Install ${program === 'pyproject-build' ? "Python's build package" : 'it'}, or choose another tool under "publishWith".`,
    }));
}

export async function checkContents(
  plan: Plan,
  { repository }: Project,
  steps: readonly PublishStep[],
): Promise<Problem[]> {
  const unbuilt = await Promise.all(
    steps.map(async (step) =>
      !step.builtManifest || mayBuildBefore(plan, step) ? [] : checkBuiltManifest(repository.root, step),
    ),
  );
  return [...unbuilt.flat(), ...(plan.isDelivery ? await checkAsTagged(repository, steps) : [])];
}

export async function checkCommitted(
  { project: { status }, options }: ReleaseContext,
  steps: readonly PublishStep[],
): Promise<Problem[]> {
  // Without --allow-dirty, any uncommitted change is refused already.
  const paths = (options.allowDirty || steps.some(({ commit }) => commit) ? await status() : [])
    .map(({ path }) => path)
    .filter((path) => !LOGIN_FILES.includes(baseOf(path)) && steps.some(({ cwd }) => isWithin(cwd, path)));
  if (paths.length === 0) return [];
  const isSnapshot = steps[0]?.isSnapshot;
  return [
    {
      code: 'dirty-package',
      message: `The uncommitted changes in ${listed(paths)} would be published, although the ${isSnapshot ? 'commit' : 'tag'} lacks them.`,
      fix: `Commit or stash them${isSnapshot ? '' : ', or release without publishing'}.`,
    },
  ];
}

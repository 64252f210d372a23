import { join } from 'node:path';
import { watching } from '../../execute/steps/command';
import { releaseEnv } from '../../plan/commands';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { stepsOf, type Plan } from '../../plan/plan';
import type { Moment } from '../../plan/plan-steps';
import type { ExtensionStep } from '../../plan/step';
import { joinPath } from '../../support/paths';
import { fill } from '../../support/placeholders';
import type { Problem } from '../../support/problem';
import { isExecutable } from '../../support/programs';
import { compareNumbers, levelBetween } from '../../version/parts';
import type { Addon } from '../addon';
import { readExtension } from './manifest';
import { runExtension } from './run';

export const addon: Addon = {
  plan: (moment, context, releases) => extensionSteps(context, releases, moment),
  check: checkEntries,
  runners: { extension: { ...watching, run: runExtension } },
};

function checkEntries(plan: Plan, { project: { repository } }: ReleaseContext): Problem[] {
  return stepsOf(plan, 'extension')
    .filter(({ entry }) => !isExecutable(join(repository.root, entry)))
    .map(({ entry, extension }) => ({
      code: 'invalid-extension',
      message: `${entry}, the entry of the extension ${extension}, is not there or not executable.`,
      fix: `Run chmod +x ${entry}, or correct its extension.yaml.`,
      path: entry,
    }));
}

const HOOKS: Partial<Record<Moment, string>> = { beforeBump: 'pre-bump', afterBump: 'post-bump' };

/** An extension runs once for each package. */
function extensionSteps(
  { project }: ReleaseContext,
  releases: readonly PackageRelease[],
  moment: Moment,
): ExtensionStep[] {
  const hook = HOOKS[moment];
  if (!hook) return [];
  const isMonorepo = project.packages.length > 1;
  const extensions = (project.config.extensions ?? [])
    .filter(({ enabled }) => enabled !== false)
    .map((entry) => ({ ...readExtension(project, entry), config: entry.config }))
    .filter(({ hooks }) => hooks.includes(hook));
  return releases.flatMap((release) => {
    const { package: pkg, version, values } = release;
    // The keys and their order are sley's, which leaves out what is empty.
    const input = {
      hook,
      version: version.text,
      previous_version: pkg.current?.text,
      bump_type: bumpType(release),
      prerelease: fill('${prerelease}', values) || undefined,
      metadata: version.build || undefined,
      project_root: project.dir,
      ...(isMonorepo && { module_dir: pkg.dir, module_name: pkg.name }),
    };
    return extensions.map(({ name, dir, entry, config }): ExtensionStep => ({
      kind: 'extension',
      name: hook,
      title: `Run ${hook} of the extension ${name}${isMonorepo ? ` for ${pkg.name}` : ''}`,
      extension: name,
      entry: joinPath(dir, entry),
      input: { ...input, config },
      env: releaseEnv(release),
    }));
  });
}

/** The `bump_type` as sley names it. sley has no type for an explicit version. */
function bumpType({ package: { current }, version }: PackageRelease): string {
  const before = current?.release ?? [];
  if (current && compareNumbers(before, version.release) === 0) return version.pre ? 'pre' : 'release';
  return levelBetween({ release: before }, version);
}

// Where the work tree stands, as `git describe` would say it for one package.
import { packagesAt } from '../project/layout/configured-layout';
import type { Package, Project } from '../project/project';
import { dirOf } from '../support/paths';
import type { ProjectHistory } from './context';

export const DESCRIBED = '${version:describe}';

/** Templates for the number of commits since the package's last tag, and for the commit id. Empty on the tag itself. */
export function positionOf({ histories }: ProjectHistory, pkg: Package): string[] {
  return !pkg.last || (histories.of.get(pkg)?.commits.length ?? 0) > 0 ? ['${distance}', 'g${sha}'] : [];
}

/** The template for `1.4.2-3-g5bd60a7-dirty`. */
export async function describeTemplate(
  history: ProjectHistory,
  pkg: Package,
  { base, branch }: { base?: string; branch?: string } = {},
): Promise<string> {
  const start = base ?? pkg.last?.version.text ?? pkg.current?.text ?? '0.0.0';
  const position = positionOf(history, pkg);
  const parts = [start, ...position, position.length > 0 && branch, (await isDirty(history.project, pkg)) && 'dirty'];
  return parts.filter(Boolean).join('-');
}

/** A file that holds the description does not count, or writing it would change it. */
async function isDirty({ status, packages }: Project, pkg: Package): Promise<boolean> {
  const { watch, sites } = pkg;
  const watches = watch.length > 0 && (await import('../support/globs')).pathMatcher(watch);
  return (await status()).some(
    ({ path }) =>
      !sites.some((site) => site.path === path && site.template.includes(DESCRIBED)) &&
      (packagesAt(packages, dirOf(path)).includes(pkg) || (watches && watches(path))),
  );
}

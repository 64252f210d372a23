import { shownWarnings } from '../../checks/warning-levels';
import { activityOf, type Host } from '../../execute/progress';
import { tagRef } from '../../git/ref-name';
import type { ReleaseOptions } from '../../plan/context';
import { selectPackages } from '../../plan/select-packages';
import { openProject } from '../../project/detect-project';
import { readRemote } from '../../project/remote';
import { formatDate } from '../../support/dates';
import { warning, type Warning } from '../../support/problem';
import { differs } from './remote';

export interface ListedTag {
  name: string;
  package: string;
  version: string;
  commit: string;
  date: string;
  author: string;
  /** Null if the remote was not asked, or did not answer. */
  pushed: boolean | null;
}

/** Highest first within each package. */
export async function listTags(
  options: ReleaseOptions & { offline?: boolean },
  host: Host,
): Promise<{ tags: ListedTag[]; warnings: Warning[] }> {
  const project = await openProject(options);
  const packages = options.packages ? selectPackages(project, options.packages) : project.packages;
  const releases = packages.flatMap((pkg) => pkg.releases.map((release) => ({ ...release, owner: pkg.name })));
  const [details, view] = await Promise.all([
    project.repository.reader.tagDetails(releases.map(({ tag }) => tag)),
    options.offline || releases.length === 0 ? undefined : readRemote(project, project.head, activityOf(host)),
  ]);
  const cause = view?.error?.message ?? view?.problems[0]?.message;
  const warnings = cause
    ? [
        warning(
          'remote-unreachable',
          `It is not known what has been pushed, because ${view?.remote} cannot be reached: ${cause}`,
          'Pass --offline to skip the remote.',
        ),
      ]
    : [];
  const tags = releases.map(({ tag: { name, oid, commit, date }, version, owner }, index) => {
    const there = view?.refs?.get(tagRef(name));
    if (there !== undefined && there !== oid) warnings.push({ ...differs(name, view?.remote), code: 'tag-differs' });
    const pushed = view?.refs ? there === oid : null;
    return {
      name,
      package: owner,
      version: version.text,
      commit,
      date: formatDate(date),
      author: details[index]?.author ?? '',
      pushed,
    };
  });
  return { tags, warnings: shownWarnings(warnings, project.config) };
}

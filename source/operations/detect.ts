// What detection found, as plain data.
import { shownWarnings } from '../checks/warning-levels';
import { openProject } from '../project/detect-project';
import type { Package, Project, ProjectOptions } from '../project/project';
import { unique } from '../support/collections';
import { reportedWarnings, type Problem, type ReportedWarnings } from '../support/problem';
import { lineAt } from '../support/text';

export interface DetectedPackage {
  name: string;
  /** From the repository's root, which is ''. */
  dir: string;
  /** Null before the first release. */
  version: string | null;
  /** Why it is a package, with these manifests. */
  reason: string;
  scheme: string;
  ecosystems: string[];
  tagFormat: string;
  lastTag: string | null;
  sites: { path: string; line: number; text: string; reason: string }[];
}

export interface Detected extends ReportedWarnings {
  root: string;
  branch: string | null;
  packages: DetectedPackage[];
  problems: Problem<string>[];
}

export async function describeProject(options: ProjectOptions): Promise<Detected> {
  const project = await openProject(options);
  const { repository, head, packages, problems, warnings } = project;
  return {
    root: repository.root,
    branch: head.branch ?? null,
    packages: packages.map((pkg) => describePackage(pkg, project)),
    problems,
    ...reportedWarnings(shownWarnings(warnings, project.config)),
  };
}

export function describePackage(
  { name, dir, reason, current, scheme, manifests, tagFormat, last, sites }: Package,
  { files }: Project,
): DetectedPackage {
  return {
    name,
    dir,
    version: current?.text ?? null,
    reason,
    scheme: scheme.name,
    ecosystems: unique(manifests.map(({ ecosystem }) => ecosystem)),
    tagFormat,
    lastTag: last?.tag.name ?? null,
    sites: sites.map(({ path, start, text, reason }) => ({
      path,
      line: lineAt(files.readAny(path)?.text ?? '', start),
      text,
      reason,
    })),
  };
}

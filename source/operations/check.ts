// Whether the sites, the tags and the config agree.
import { readHistories } from '../changes/read-histories';
import { findDisagreements, isFault, type Disagreement } from '../checks/locks-and-pins';
import { lacksTag, missingTags, requiredTag } from '../checks/missing-tags';
import { checkTags, completedVersion, driftedSites, findMismatches, unopenedSites } from '../checks/version-sites';
import { withWarningLevels } from '../checks/warning-levels';
import { conventionsOf } from '../conventions/learn';
import type { FoundManifest } from '../detectors/detector';
import { assertRestored } from '../execute/worktree/temporary-changes';
import { placeOf } from '../formats/span';
import type { ProjectHistory, ReleaseOptions } from '../plan/context';
import { DESCRIBED, describeTemplate } from '../plan/describe';
import { EditBuilder } from '../plan/edit-builder';
import { updateChecksums } from '../plan/edits';
import { placeholdersFor } from '../plan/placeholders';
import { groupMembers, selectPackages } from '../plan/select-packages';
import type { FileEdit } from '../plan/step';
import { openProject } from '../project/detect-project';
import { isTagged } from '../project/package-version';
import type { Package, Project, Site } from '../project/project';
import { lostModules } from '../project/version-files';
import { pluck, uniqueBy } from '../support/collections';
import { fill } from '../support/placeholders';
import { ProblemError, warning, type Problem, type Warning } from '../support/problem';
import type { ProblemCode } from '../support/problem-codes';

export interface Findings {
  /** Absent if the config or a manifest cannot be read. */
  project?: Project;
  /** How many sites were compared. */
  siteCount: number;
  /** The problems that `edits` fix. */
  mismatches: Problem[];
  edits: FileEdit[];
  others: Problem[];
  warnings: Warning[];
}

/** Usage errors that are about the project, not about the command line. */
const FINDINGS: ProblemCode[] = ['invalid-config', 'unknown-config-key', 'invalid-file', 'no-package'];

/** Only warnings here: CI often has a shallow clone, and a file that --fix has just created is not tracked yet. */
const ONLY_FOR_RELEASES: ProblemCode[] = ['shallow-history', 'untracked-file'];

export async function checkProject(options: ReleaseOptions & { requireTags?: boolean }): Promise<Findings> {
  let context: ProjectHistory;
  try {
    const project = await openProject(options);
    await assertRestored(project.repository);
    context = { project, histories: await readHistories(project) };
  } catch (error) {
    if (
      !(error instanceof ProblemError) ||
      (error.kind === 'usage' && !error.problems.every(({ code }) => FINDINGS.includes(code)))
    )
      throw error;
    return { siteCount: 0, mismatches: [], edits: [], others: [...error.problems], warnings: [] };
  }

  const { project, histories } = context;
  const packages = options.packages?.length ? selectPackages(project, options.packages) : project.packages;

  const [sites, status] = await Promise.all([sitesToCompare(project, packages), project.status()]);
  const isCommitted = (path: string): boolean => !status.some((file) => file.path === path);
  const ofSites = packages.flatMap((pkg) => {
    const isTagHere = pkg.last?.tag.commit === project.head.commit && pkg.current && isTagged(pkg, pkg.current);
    return findMismatches(context, pkg, sites.get(pkg) ?? [], (path) => Boolean(isTagHere) && isCommitted(path));
  });
  const unopened = packages.flatMap((pkg) => unopenedSites(context, pkg, sites.get(pkg) ?? []));
  const compared = new Set([...sites.values()].flat().map(placeOf));
  const subjects = new Set(packages.flatMap(({ manifests }) => manifests));
  // If a manifest is behind its tag, fix it first. Its dependents are checked in the next run.
  const isSettled = ({ definition }: FoundManifest): boolean =>
    !ofSites.some(({ site }) => definition && placeOf(site) === placeOf(definition));
  const disagreements = uniqueBy(
    findDisagreements(project.files, project.manifests).filter(
      (found) =>
        subjects.has(found.subject) &&
        isSettled(found.subject) &&
        isFault(found, project.cwd) &&
        !found.fixes.some(({ site }) => compared.has(placeOf(site))),
    ),
    ({ problem }) => problem.message,
  );
  const mismatches = [
    ...ofSites.map((mismatch) => ({ ...mismatch, fixes: [mismatch] })),
    ...disagreements.filter(({ fixes }) => fixes.length > 0),
  ];
  // A short version such as 1.2 does not fail the check, but --fix completes it.
  const short = packages.flatMap((pkg) => {
    const current = completedVersion(pkg);
    if (!current) return [];
    const message = `${pkg.definition?.path} has ${pkg.current?.text}, which lacks a patch number.`;
    const fix = `release-wizard check --fix makes it ${current.text}.`;
    return {
      warning: warning('short-version', message, fix, { path: pkg.definition?.path }),
      fixes: findMismatches(context, { ...pkg, current }, sites.get(pkg) ?? []),
    };
  });
  const met = [...project.problems, ...histories.problems];
  const isHarmless = (problem: Problem): problem is Warning => ONLY_FOR_RELEASES.includes(problem.code);
  const lost = lostModules(project);
  const required = new Set(options.requireTags ? packages.filter(lacksTag) : []);
  // A shallow clone is expected to lack tags.
  const isShallow = met.some(({ code }) => code === 'shallow-history');
  const missing = isShallow
    ? []
    : await lostTags(
        project,
        packages.filter((pkg) => !required.has(pkg)),
      );
  const others = [
    ...[...required].map((pkg) => requiredTag(context, pkg)),
    ...(options.requireTags ? missing : []),
    ...lost,
    ...met.filter((problem) => !isHarmless(problem)),
    ...disagreements.filter(({ fixes }) => fixes.length === 0).map(({ problem }) => problem),
    ...checkGroups(project),
    ...checkTags(project, isCommitted),
  ];
  const warnings = [
    ...project.warnings.filter(({ path }) => !lost.some((problem) => problem.path === path)),
    ...histories.warnings,
    ...pluck([...short, ...unopened], 'warning'),
    ...(options.requireTags ? [] : missing),
    ...met.filter(isHarmless),
  ];
  const judged = withWarningLevels({ problems: others, warnings }, project.config);
  return {
    project,
    siteCount: [...sites.values()].flat().length,
    mismatches: mismatches.map(({ problem }) => problem),
    edits: editsFor(project, [
      ...(await descriptions(context, sites)),
      ...unopened,
      ...[...short, ...mismatches].flatMap(({ fixes }): Disagreement['fixes'] => fixes),
    ]),
    others: judged.problems,
    warnings: judged.warnings,
  };
}

/** The sites that a release would move, tracking lines included, and those of manifests that have drifted away. */
async function sitesToCompare(project: Project, packages: readonly Package[]): Promise<Map<Package, Site[]>> {
  const learned = await conventionsOf(project, packages);
  return new Map(
    packages.map((pkg) => {
      const moving = learned.get(pkg)?.sites ?? pkg.sites;
      const sites = uniqueBy([...moving, ...driftedSites(project, pkg)], placeOf);
      return [pkg, sites.filter(({ path }) => !project.isExcluded(path))];
    }),
  );
}

/** Finding the commit that set a version needs more history, so that is read only if a version has no tag. */
async function lostTags(project: Project, packages: readonly Package[]): Promise<Warning[]> {
  const histories = await readHistories(project, packages.some(lacksTag) ? { depth: 'notes' } : undefined);
  return packages.flatMap((pkg) => missingTags({ project, histories }, pkg));
}

/**
 * The current values of `describe` sites, for --fix. An old value is no error, since no commit can contain its own id.
 */
async function descriptions(context: ProjectHistory, sites: Map<Package, Site[]>): Promise<Disagreement['fixes']> {
  const described = [...sites].flatMap(([pkg, own]) =>
    own
      .filter(({ template }) => template.includes(DESCRIBED))
      .map(async (site) => {
        const template = site.template.replaceAll(DESCRIBED, await describeTemplate(context, pkg));
        return { site, text: fill(template, { notes: '', ...placeholdersFor(context, pkg, pkg.current) }) };
      }),
  );
  return Promise.all(described);
}

function editsFor(project: Project, fixes: Disagreement['fixes']): FileEdit[] {
  const draft = new EditBuilder(project.files, () => false);
  for (const { site, text } of fixes) draft.replace(site, text);
  updateChecksums(draft, project);
  return draft.edits();
}

function checkGroups(project: Project): Problem[] {
  const keys = ['fixed', 'linked'] as const;
  const entries = keys.flatMap((key) => (project.config[key] ?? []).flat().map((pattern) => ({ key, pattern })));
  return entries.flatMap(({ key, pattern }) => {
    try {
      groupMembers(project, key, [pattern]);
      return [];
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      return error.problems.map((problem) => ({ ...problem, path: project.file }));
    }
  });
}

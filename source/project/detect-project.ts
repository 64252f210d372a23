import { findManifests, type Detection } from '../detectors/find-manifests';
import { detectors } from '../detectors/registry';
import { ProjectFiles } from '../files/project-files';
import { batchedTexts } from '../git/old-texts';
import { noCommits } from '../git/open';
import { pushTarget } from '../git/push-target';
import type { Head } from '../git/types';
import { findBases, highestVersion } from '../releases/base';
import { readBranchKind } from '../releases/branch-kind';
import { ciBranch } from '../releases/ci-branch';
import type { Release } from '../releases/release';
import { TagIndex, tagsOfSeveralBranches } from '../releases/tag-format';
import { inBackground, pluck, uniqueBy } from '../support/collections';
import { releaseDate } from '../support/dates';
import { isIgnoredPath } from '../support/path-kind';
import { dirOf, isWithin } from '../support/paths';
import { collecting, ProblemError, sentenceOf, warning, type Problem, type Warning } from '../support/problem';
import { compareNumbers } from '../version/parts';
import { isStable } from '../version/scheme';
import { openCheckout } from './checkout';
import { configWarnings } from './config-warnings';
import { keepsItsVersion } from './kept-version';
import { packageAt, resolveLayout } from './layout/configured-layout';
import { withExemptions, withoutIgnoredMembers } from './layout/exemptions';
import { findRenames } from './layout/renames';
import { laggingMembers, withoutMembers } from './moving-members';
import { readVersion, type VersionedPackage } from './package-version';
import { withPins } from './pins';
import type { Checkout, Project, ProjectOptions } from './project';
import { invalidVersionFiles, lostModules, unusedVersionFiles } from './version-files';

/**
 * Finds the packages, their versions and their last releases. Without `needsLast`, the last release is looked up only
 * for a package whose version is not in any file.
 */
export async function detectProject(checkout: Checkout, { needsLast = true } = {}): Promise<Project> {
  const project = await readProject(checkout, needsLast);
  if (!project.otherTools?.leader?.proposed) return project;
  const { followHistory } = await import('./tool-history');
  return followHistory(project, (corrected) => readProject({ ...checkout, ...corrected }, needsLast, project.files));
}

/** `known` are the files from an earlier call, so that they are not parsed again. */
async function readProject(checkout: Checkout, needsLast: boolean, known?: ProjectFiles): Promise<Project> {
  const { repository, options, cwd, isExcluded, replacesInvalid } = checkout;
  const { reader } = repository;
  const [tags, { commit, branch }, tracked] = await Promise.all([reader.tags(), reader.head(), reader.trackedFiles()]);
  if (commit === undefined) throw noCommits();
  // Another branch's history may be long, so git walks it while the manifests are read. The reader caches the answers.
  if (needsLast) void inBackground(reader.reachable(pluck(tagsOfSeveralBranches(tags), 'commit'), commit));

  const files = known ?? new ProjectFiles(repository.root, tracked);
  const { manifests, broken } = await detectManifests(checkout, files);
  const { fatal, warnings } = classifyBroken(broken, files, cwd);
  if (fatal.length > 0) throw new ProblemError('refused', fatal);

  // Outside git, the folder itself needs a config, a manifest or a version file. Otherwise ~/projects would look like a
  // monorepo.
  const isMarked =
    checkout.file ||
    manifests.some(({ dir }) => dir === '') ||
    files.isTracked('.version') ||
    files.isTracked('VERSION');
  if (repository.noHistory && !isMarked && !(checkout.mayBeEmpty && manifests.length === 0)) throw repository.noHistory;

  const input = { checkout, files, manifests: manifests.filter(({ isConsumer }) => !isConsumer), tags };
  const layouts = await withoutIgnoredMembers(
    checkout,
    await resolveLayout({ ...input, renames: await findRenames(input, commit) }),
  );
  const tagIndex = new TagIndex(tags);
  const date = releaseDate(repository.env);
  const problems: Problem[] = [];
  const detection = { files, manifests, isExcluded, date, problems, warnings };
  const written: VersionedPackage[] = [];
  for (const layout of layouts) {
    const pkg = await collecting(fatal, async () =>
      (layout.settings.files ?? layout.settings.versionCommand)
        ? (await import('./sites/version-source')).readConfiguredVersion(layout, checkout, detection, tagIndex)
        : readVersion(layout, files, tagIndex, { scheme: options.scheme, replacesInvalid }),
    );
    if (pkg) written.push(pkg);
  }
  if (fatal.length > 0) throw new ProblemError('refused', fatal);

  const past = {
    isPublishing: checkout.config.publishing ?? false,
    reader,
    files,
    textAt: batchedTexts(reader),
    head: commit,
  };
  const versioned = await Promise.all(
    written.map(async (pkg) =>
      checkout.config.learn !== false && (await keepsItsVersion(pkg, past))
        ? readVersion(pkg, files, tagIndex, { scheme: pkg.scheme, replacesInvalid }, pkg.definition?.text)
        : pkg,
    ),
  );
  const bases = await findBases(
    reader,
    commit,
    versioned.map((pkg) => ({ ...pkg, releases: needsLast || !pkg.current ? withoutPreviews(pkg, checkout) : [] })),
  );
  const head = { commit, branch };
  const branchKind = await readBranchKind(checkout, await lineBranch(checkout, head), {
    lastStable: bases.find((base) => !base.isLastOffBranch)?.lastStable?.tag.commit,
    versions: versioned.flatMap((pkg) => highestVersion(pkg, [pkg.current, pkg.releases[0]?.version]) ?? []),
  });
  const placed = versioned.map((pkg, index) => {
    const current = pkg.current ?? bases[index]?.last?.version;
    // The name 1.x says nothing about a monorepo's other packages, or about a version that is past it.
    const hasRange =
      (pkg.isMain || versioned.length === 1) &&
      compareNumbers(current?.release.slice(0, branchKind.range?.length) ?? [], branchKind.range ?? []) <= 0;
    const sites =
      checkout.config.moveMembers === 'changed' ? withoutMembers(pkg.sites, laggingMembers(pkg)) : pkg.sites;
    return { ...pkg, ...bases[index], current, sites, range: hasRange ? branchKind.range : undefined };
  });
  const packages = await withExemptions(checkout, withPins(placed, manifests, checkout.config));
  for (const [index, pkg] of packages.entries()) {
    if (pkg.settings.files ?? pkg.toolSettings?.files)
      packages[index] = await (await import('./sites/configured-files')).withConfiguredSites(pkg, detection, checkout);
  }
  for (const [index, pkg] of packages.entries()) {
    const invalid = invalidVersionFiles(pkg, files, isExcluded);
    if (replacesInvalid) packages[index] = { ...pkg, sites: [...pkg.sites, ...pluck(invalid, 'site')] };
    else problems.push(...pluck(invalid, 'problem'));
  }
  const detected = { ...checkout, files, packages, manifests, tags };
  warnings.push(
    ...lostModules(detected).map(leftAlone),
    ...unusedVersionFiles(detected),
    ...(await configWarnings(detected)),
  );
  const place = { head, branch: branch ?? ciBranch(repository.env), branchKind, cwdPackage: packageAt(packages, cwd) };
  return {
    ...detected,
    ...place,
    date,
    problems,
    warnings: uniqueBy(
      [...(checkout.otherTools?.warnings ?? []), ...layouts.flatMap((layout) => layout.warnings ?? []), ...warnings],
      sentenceOf,
    ),
  };
}

/**
 * With "lastRelease": "files", a pre-release tag above the files' stable version is only a preview, and not a base for
 * the next release.
 */
function withoutPreviews({ releases, current, scheme }: VersionedPackage, { config }: Checkout): Release[] {
  if (config.lastRelease !== 'files' || !current || !isStable(current)) return releases;
  return releases.filter(({ version }) => isStable(version) || scheme.compare(version, current) < 0);
}

/** A local `prep` that tracks origin/next, and is at the same commit, is released as `next`. */
async function lineBranch(checkout: Checkout, head: Head): Promise<string | undefined> {
  const { reader, env } = checkout.repository;
  if (head.branch === undefined) return ciBranch(env);
  const route = pushTarget(checkout.repository, head.branch);
  if (!route?.takesOnlyRelease) return route?.branch ?? head.branch;
  return (await reader.resolve(`refs/remotes/${route.remote}/${route.branch}`)) === head.commit
    ? route.branch
    : head.branch;
}

export function detectManifests(
  { options, isExcluded }: Checkout,
  files: ProjectFiles,
  paths?: readonly string[],
): Promise<Detection> {
  const isWanted = (path: string): boolean => !isExcluded(path) && !path.includes('node_modules/');
  return findManifests(files, [...(options.detectors ?? []), ...detectors], isWanted, paths);
}

const TEMPLATE_TAG = /<%.*%>|\{%.*%\}/;

/** A broken manifest in or above the working folder is fatal. Elsewhere it only warns, unless it is a template. */
function classifyBroken(
  broken: Detection['broken'],
  files: ProjectFiles,
  cwd: string,
): { fatal: Problem[]; warnings: Warning[] } {
  const relevant = broken.filter(({ path }) => !isIgnoredPath(path, cwd));
  const problemsWhere = (isOwn: boolean): Problem[] =>
    uniqueBy(
      relevant.filter(({ path }) => isWithin(dirOf(path), cwd) === isOwn).flatMap(({ problems }) => problems),
      ({ message }) => message,
    );
  const isAtTemplateTag = ({ path = '', line = 0 }: Problem): boolean =>
    TEMPLATE_TAG.test(files.peek(path).split('\n')[line - 1] ?? '');
  return {
    fatal: problemsWhere(true),
    warnings: problemsWhere(false)
      .filter((problem) => !isAtTemplateTag(problem))
      .map(leftAlone),
  };
}

const leftAlone = ({ message, fix, path, line }: Problem): Warning =>
  warning('broken-manifest', `Left alone: ${message}`, fix, { path, line });

export async function openProject(options: ProjectOptions): Promise<Project> {
  return detectProject(await openCheckout(options));
}

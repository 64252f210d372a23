// Verifies a plan before the first write: the detectors read the edited texts, and `check`'s rules judge the result.
import type { FoundManifest } from '../detectors/detector';
import { checksumValues } from '../detectors/pins';
import type { ProjectFiles } from '../files/project-files';
import { overlaps } from '../formats/span';
import type { PackageRelease } from '../plan/package-release';
import { admits } from '../plan/pin-moves';
import { stepsOf } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import { detectManifests } from '../project/detect-project';
import { isIgnoredManifest } from '../project/ignored-manifests';
import { isMet, resolvePins } from '../project/pins';
import type { IncomingPin, Project } from '../project/project';
import { groupBy, isDefined, pluck, unique, uniqueBy } from '../support/collections';
import { fill } from '../support/placeholders';
import { warning, type Problem, type Warning } from '../support/problem';
import { escapeRegExp, listed } from '../support/text';
import { isSameVersion } from '../version/detect-scheme';
import { styles } from '../version/styles';
import { findDisagreements, isFault, type Disagreement } from './locks-and-pins';

/** The tree that the release commit will hold. */
export interface ReleasedTree {
  files: ProjectFiles;
  /** The manifests that the release affects, each mapped to what is detected after the edits. */
  redetected: Map<FoundManifest, FoundManifest | undefined>;
  /** Why one of them cannot be read any more. */
  broken: Problem[];
  /** The requirements on the released packages, as they were. */
  pins: IncomingPin[];
}

export async function readReleasedTree({ context: { project }, plan, releases }: Draft): Promise<ReleasedTree> {
  const edits = stepsOf(plan, 'write').find(({ name }) => name === 'write')?.files ?? [];
  const texts = new Map(edits.flatMap(({ path, after }) => (after === null ? [] : [[path, after] as const])));
  const files = project.files.withTexts(texts);
  const released = new Set(releases.flatMap((release) => release.package.manifests));
  const isEdited = ({ path, definition }: FoundManifest): boolean =>
    texts.has(path) || texts.has(definition?.path ?? '');
  const pins = resolvePins(project.manifests).filter(({ to }) => released.has(to) || isEdited(to));
  const touched =
    texts.size === 0
      ? []
      : unique([
          ...project.manifests.filter((manifest) => released.has(manifest) || isEdited(manifest)),
          ...pluck(pins, 'from'),
        ]);
  const { manifests, broken } = await detectManifests(project, files, unique(pluck(touched, 'path')));
  const keyOf = ({ ecosystem, path }: FoundManifest): string => `${ecosystem} ${path}`;
  const found = new Map(manifests.map((manifest) => [keyOf(manifest), manifest]));
  return {
    files,
    redetected: new Map(touched.map((manifest) => [manifest, found.get(keyOf(manifest))])),
    broken: broken.filter(({ path }) => !project.files.unread.has(path)).flatMap(({ problems }) => problems),
    pins,
  };
}

/** A disagreement that the plan would cause is a problem. An existing one is a warning. */
export function checkReleasedTree(draft: Draft, tree: ReleasedTree): { problems: Problem[]; warnings: Warning[] } {
  const { context, plan, releases, isLeftOut } = draft;
  const { project, options } = context;
  const { redetected } = tree;
  const after = project.manifests.flatMap((manifest) =>
    redetected.has(manifest) ? (redetected.get(manifest) ?? []) : manifest,
  );
  const subjects = new Set(
    [...releases.flatMap((release) => release.package.manifests), ...pluck(tree.pins, 'to')].map(({ path }) => path),
  );
  const now = findDisagreements(tree.files, after, [...redetected.values()].filter(isDefined)).filter(({ subject }) =>
    subjects.has(subject.path),
  );
  const known = new Set(
    now.length > 0 ? pluck(findDisagreements(project.files, project.manifests, [...redetected.keys()]), 'key') : [],
  );
  const old = now.filter((disagreement) => known.has(disagreement.key) && isFault(disagreement, project.cwd));
  const leftEntries = new Set(releases.flatMap(({ conventions }) => pluck(conventions.leftEntries ?? [], 'path')));
  const isUsuallyLeft = ({ problem }: Disagreement): boolean =>
    problem.code === 'version-mismatch' && leftEntries.has(problem.path ?? '');
  const added = now.filter(({ key }) => !known.has(key));
  const caused = added.filter((disagreement) => !isUsuallyLeft(disagreement));
  const lagging = added.filter((disagreement) => isUsuallyLeft(disagreement) && isFault(disagreement, project.cwd));

  // The user may have left a file out on purpose, or have a hook that updates it.
  const isTolerated = options.force || stepsOf(plan, 'command').some(({ editsFiles }) => editsFiles);
  const isRefused = ({ problem, holder, subject }: Disagreement): boolean =>
    !isTolerated &&
    !isLeftOut(problem.path ?? '') &&
    !isLeftOut(subject.definition?.path ?? '') &&
    !isIgnoredManifest(holder, project.cwd);
  const afterwards = ({ problem }: Disagreement): Warning => ({
    ...problem,
    message: `After this release, ${problem.message}`,
    fix:
      problem.code === 'unmet-requirement'
        ? 'Widen it by hand, or pass --force.'
        : 'Update it with its own tool in an afterBump hook, or pass --force.',
  });
  const wrong = releases.flatMap((release) => wrongVersions(draft, release, tree));
  const problems = [
    ...tree.broken,
    ...wrong,
    ...caused.filter(isRefused).map((found): Problem => ({ ...afterwards(found), actions: ['force'] })),
  ];
  const warnings = [
    ...caused
      .filter((disagreement) => !isRefused(disagreement))
      .map((disagreement) => ({ ...afterwards(disagreement), fix: 'Update it by hand, or in an afterBump hook.' })),
    ...summarized(pluck(old, 'problem')),
    ...unique(lagging.flatMap(({ problem }) => problem.path ?? []))
      .filter((path) => !old.some(({ problem }) => problem.path === path))
      .map((path) =>
        warning(
          'left-alone',
          `Left alone: ${path} keeps the old version, since none of the last releases updated it.`,
          'To update it, list it under "files" in the config, or run release-wizard check --fix afterwards.',
          { path },
        ),
      ),
    ...staleChecksums(project, tree),
    ...registryPins(draft, tree),
    ...releases
      .filter(({ version }) => !version.dev)
      .flatMap((release) => release.package.manifests.filter((manifest) => !isIgnoredManifest(manifest, project.cwd)))
      .flatMap((manifest) => (redetected.get(manifest) ?? manifest).warnings ?? [])
      .map((found) => (typeof found === 'string' ? warning('snapshot-dependency', found, '') : found)),
  ];
  return { problems: uniqueBy(problems, ({ message }) => message), warnings };
}

/** Joins the warnings about outdated lock files into one for each code. */
function summarized(problems: readonly Warning[]): Warning[] {
  return [...groupBy(problems, ({ code }) => code).values()].map(([first, ...others]) => {
    const paths = unique(others.flatMap(({ path }) => (path && path !== first.path ? path : [])));
    return paths.length > 0 ? { ...first, message: `${first.message} The same goes for ${listed(paths)}.` } : first;
  });
}

/** Reports the manifests that should have the new version after the edits, and do not. */
function wrongVersions(
  { isLeftOut }: Draft,
  { package: pkg, version, values, conventions }: PackageRelease,
  { redetected }: ReleasedTree,
): Problem[] {
  const sites = groupBy(conventions.sites, ({ path }) => path);
  return pkg.manifests.flatMap((manifest) => {
    const { definition } = manifest;
    const covering = definition ? (sites.get(definition.path) ?? []).filter((site) => overlaps(site, definition)) : [];
    const [site] = covering;
    // The config may ask for something else there, such as `${major}`.
    const isPlain = site && covering.every(({ template, only }) => !only && template.includes('${version'));
    if (!isPlain || !redetected.has(manifest) || isLeftOut(site.path)) return [];
    const text = redetected.get(manifest)?.definition?.text;
    const spellings = [version.text, styles.numeric(version), fill(site.template, values)];
    if (
      text !== undefined &&
      spellings.some((spelling) => isSameVersion(text, spelling) || matchesWithin(spelling, text))
    )
      return [];
    const message = `After this release, ${site.path} would have ${text === undefined ? 'no version that can be read' : `the version "${text}"`} instead of ${version.text}.`;
    const fix =
      'Correct its entry under "files", release the packages that share it at one version, or list it under "exclude".';
    return { code: 'edit-breaks-file', message, fix, path: site.path };
  });
}

function staleChecksums({ files: before }: Project, { files, redetected }: ReleasedTree): Warning[] {
  return [...redetected.values()]
    .flatMap((manifest) => manifest?.checksums ?? [])
    .flatMap((checksum) => {
      const { site, paths, command } = checksum;
      if (command === undefined || paths.every((path) => files.peek(path) === before.peek(path))) return [];
      const values = checksumValues(checksum, (path) => files.peek(path));
      const isAffected = values.join() !== checksumValues(checksum, (path) => before.peek(path)).join();
      return isAffected && !values.includes(site.text)
        ? warning(
            'stale-checksum',
            `The checksum in ${site.path} does not match ${paths[0]}, and release-wizard cannot compute the new one.`,
            `Run ${command}.`,
            { path: site.path },
          )
        : [];
    });
}

/** A dependent that installs a sibling from a registry can move only once the registry has the new version. */
function registryPins({ context: { project }, releases }: Draft, { pins }: ReleasedTree): Warning[] {
  const releaseOf = new Map(
    releases.flatMap((release) => release.package.manifests.map((manifest) => [manifest, release] as const)),
  );
  return pins.flatMap((pin) => {
    const { from, to, range, sites } = pin;
    const release = releaseOf.get(to);
    if (!pin.updateCommand || !release || !isMet(pin) || isIgnoredManifest(from, project.cwd)) return [];
    const { version, package: pkg } = release;
    const written = range?.text ?? sites[0]?.text;
    const wasInStep =
      pin.moves === 'together' && releaseOf.has(from) && written === pkg.current?.text && written !== version.text;
    if (!wasInStep && (admits(pin, version) || pin.isDevelopment)) return [];
    return warning(
      'dependent-left-behind',
      `${from.path} takes ${to.name ?? pkg.name} ${written} from a registry, so this release does not update it.`,
      `Once ${version.text} is published, run ${pin.updateCommand(version.text)} there.`,
      { path: from.path },
    );
  });
}

/** For a pattern such as `"version": "${version}"`, which holds more than the version. */
function matchesWithin(written: string, version: string): boolean {
  return new RegExp(String.raw`(?<![\d.])${escapeRegExp(version)}(?![\w.-])`).test(written);
}

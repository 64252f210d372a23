import type { Command } from '../../config/values';
import type { FoundManifest } from '../../detectors/detector';
import { filledCommand, releaseEnv } from '../../plan/commands';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { packagesNamed } from '../../plan/select-packages';
import type { Publication, PublishStep, VersionStamp } from '../../plan/step';
import type { Package, Project } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { groupBy, pluck, unique, uniqueBy } from '../../support/collections';
import { baseOf, joinPath } from '../../support/paths';
import { fill } from '../../support/placeholders';
import { usageError, type Problem } from '../../support/problem';
import { commandLine } from '../../support/run-command';
import { listed } from '../../support/text';
import { cargo } from './cargo';
import { npm } from './npm';
import type { Publisher } from './publisher';
import { python } from './python';
import { stampsFor } from './stamps';

export const publishers: Publisher[] = [npm, cargo, python];

/** One step, with the manifests that it publishes. */
interface Unit {
  step: PublishStep;
  manifests: FoundManifest[];
}

/** A step for each package of each registry, after those that it depends on. */
export async function publishSteps(
  context: ReleaseContext,
  releases: readonly PackageRelease[],
): Promise<PublishStep[]> {
  const { project } = context;
  const commands = ownCommands(project);
  const units: Unit[] = [];
  for (const release of releases)
    units.push(...(await unitsOf(context, release, releases, commands.get(release.package))));

  const unitOf = new Map(units.flatMap((unit) => unit.manifests.map((manifest) => [manifest, unit] as const)));
  const pins = releases.flatMap((release) => release.package.pins);
  const orderedBy = (order: Unit[], counted: typeof pins): Unit[] => {
    const needs = groupBy(counted, ({ from }) => unitOf.get(from));
    return dependenciesFirst(order, (unit) => needs.get(unit)?.flatMap(({ to }) => unitOf.get(to) ?? []) ?? []);
  };
  // Development dependencies come first too, except where they would close a cycle.
  const needed = pins.filter(({ isDevelopment }) => !isDevelopment);
  // A development dependency with no range is left out of the published manifest.
  const published = groupBy(
    pins.filter(({ isDevelopment, range }) => !isDevelopment || range),
    ({ from }) => unitOf.get(from),
  );
  return orderedBy(orderedBy(units, pins), needed).map((unit) => {
    const requires = unique(published.get(unit)?.flatMap(({ to }) => unitOf.get(to)?.step.package ?? []) ?? []);
    return requires.length > 0 ? { ...unit.step, requires } : unit.step;
  });
}

/** The custom publish command of each package. If several patterns match, the last wins. */
export function ownCommands(project: Project): Map<Package, Command | false> {
  return new Map(
    Object.entries(project.config.publishWith?.packages ?? {}).flatMap(([pattern, command]) =>
      packagesNamed(project, [pattern]).map((pkg) => [pkg, command] as const),
    ),
  );
}

async function unitsOf(
  context: ReleaseContext,
  release: PackageRelease,
  releases: readonly PackageRelease[],
  own: Command | false | undefined,
): Promise<Unit[]> {
  const { project } = context;
  const { package: pkg, version, values } = release;
  const settings = project.config.publishWith ?? {};
  const unit = (manifests: FoundManifest[], cwd: string, publication: Publication, skipped?: string): Unit => {
    const { build, command, env } = publication;
    const how = `: ${build ? `${build.slice(0, -1).join(' ')}, then ` : ''}${commandLine(command)}`;
    const stamped = publication.stamps
      ? `, with the version temporarily in ${listed(pluck(publication.stamps, 'path'))}`
      : '';
    const title = `Publish ${publication.package} ${publication.version}${skipped ? '' : how + stamped}`;
    const step = {
      ...publication,
      kind: 'publish' as const,
      name: 'publish',
      title,
      cwd,
      skipped,
      commit: release.existingTag?.commit,
      timeoutSeconds: networkTimeout(project),
    };
    return { manifests, step: { ...step, env: { ...releaseEnv(release), ...env } } };
  };
  const skip = (name: string, reason: string): Unit =>
    unit([], pkg.dir, { package: name, version: version.text, command: [] }, reason);

  const primary = pkg.manifests.filter(({ isSecondary }) => !isSecondary);
  if (own === false) return [skip(pkg.name, 'the config leaves it out')];
  const written = own ?? settings.command;
  if (written !== undefined) {
    // A command that is configured for this package runs even if the package is private.
    if (!own && primary.length > 0 && primary.every(({ isPrivate }) => isPrivate))
      return [skip(pkg.name, 'it is private')];
    const command = filledCommand(written, values);
    return [unit(pkg.manifests, pkg.dir, { package: pkg.name, version: version.text, command, needsTerminal: true })];
  }

  const moved = new Set(release.conventions.sites.map(({ path }) => path));
  const units: Unit[] = [];
  for (const publisher of publishers) {
    const details = settings[publisher.key];
    const matching = primary.filter(({ path, name }) => name && publisher.manifests.test(baseOf(path)));
    for (const manifest of uniqueBy(matching, ({ dir }) => dir)) {
      const { name = '', dir, definition } = manifest;
      const siblings = matching.filter((other) => other.dir === dir);
      const stamps = publisher.takesStamps ? stampsFor(project, manifest, releases) : [];
      const getsVersion = moved.has(definition?.path ?? '') || stamps.some(({ path }) => path === definition?.path);
      if (details === false) units.push(skip(name, 'the config leaves it out'));
      else if (siblings.some(({ isPrivate }) => isPrivate)) units.push(skip(name, 'it is private'));
      else if (!getsVersion && !publisher.takesTagVersion)
        units.push(skip(name, 'its manifest does not get the version'));
      else {
        const args = (details?.args ?? []).map((word) => fill(word, values));
        const publication = await publisher.plan({ ...manifest, name }, release, context, args);
        units.push(
          unit(siblings, dir, {
            ...publication,
            manifest: manifest.path,
            registry: await publisher.registryOf({ ...manifest, name }, project),
            packing: settings.rehearse === false ? undefined : publication.packing,
            problem: publication.problem ?? checkBunLock(project, manifest, publication, stamps),
            stamps: stamps.length > 0 ? stamps : undefined,
          }),
        );
      }
    }
  }
  if (units.length > 0) return units;
  if (primary.some(({ isPrivate }) => isPrivate)) return [skip(pkg.name, 'it is private')];
  if (project.packages.length > 1) return [skip(pkg.name, 'no tool is known for it')];
  throw usageError(
    'no-publisher',
    `${pkg.name} is not an npm, Cargo or Python package, so no tool is known to publish it.`,
    'Name one in the config: "publishWith": { "command": "…" }.',
  );
}

/** Keeps the order where it can. A cycle is cut where it is first met. */
function dependenciesFirst<T>(items: readonly T[], needsOf: (item: T) => T[]): T[] {
  const seen = new Set<T>();
  const ordered: T[] = [];
  const visit = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    needsOf(item).forEach(visit);
    ordered.push(item);
  };
  items.forEach(visit);
  return ordered;
}

/** Bun takes a sibling's version from its lock file, and not from the sibling's manifest. */
function checkBunLock(
  { files }: Project,
  { path, workspace = '' }: FoundManifest,
  { tool }: Publication,
  stamps: VersionStamp[],
): Problem | undefined {
  if (tool !== 'bun' || !/"workspace:[*^~]"/.test(files.peek(path))) return undefined;
  const isBinary =
    files.isTracked(joinPath(workspace, 'bun.lockb')) && !files.isTracked(joinPath(workspace, 'bun.lock'));
  if (!isBinary && stamps.every((stamp) => stamp.path === path)) return undefined;
  return {
    code: 'unpublishable-range',
    message: `Bun would fill the workspace: ranges of ${path} from its lock file, which does not get the new versions.`,
    fix: isBinary
      ? 'Run bun install --save-text-lockfile, and commit bun.lock in place of bun.lockb.'
      : 'Commit the real versions in place of the placeholders.',
    path,
  };
}

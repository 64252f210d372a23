// What .NET projects require of each other: by project, by package, in a nuspec, and in packages.lock.json.
import type { ProjectFiles, SourceFile } from '../files/project-files';
import { ancestorsOf, baseOf, dirOf, joinPath } from '../support/paths';
import { escapeRegExp } from '../support/text';
import { schemes } from '../version/schemes';
import type { Pin } from './detector';
import { lockPin, rangePin } from './pins';
import { satisfiesIn } from './ranges';
import { siteAt, siteWithin } from './sites';

export const HAS_VERSION = /<(Package)?Version(Prefix)?(?:>|\s+Condition)/i;
const PROJECT = /\.(cs|fs|vb)proj$/i;

/** NuGet's ranges: `1.2` is a lower bound, `[1.2]` is exact, and `[1.2,2.0)` has two bounds. */
function satisfies(version: string, range: string): boolean {
  const [, opening, from, to, closing] = /^([[(])\s*([^,\s]*)\s*,\s*(\S*?)\s*([)\]])$/.exec(range) ?? [];
  const bounds = opening
    ? [from && `>${opening === '[' ? '=' : ''}${from}`, to && `<${closing === ']' ? '=' : ''}${to}`].join(' ')
    : range.replace(/^\d[^*]*$/, '>=$&');
  return satisfiesIn({ scheme: schemes.semver })(version, bounds);
}

/** The folder of the manifest that has each project's version, by its package id in lower case, and by its path. */
function versionFolders(files: ProjectFiles): Map<string, string> {
  const folders = new Map<string, string>();
  for (const path of files.tracked.filter((other) => PROJECT.test(other) && files.isWanted(other))) {
    const text = files.peek(path);
    const inherited = (): string | undefined =>
      ancestorsOf(dirOf(path)).find((dir) => HAS_VERSION.test(files.peek(joinPath(dir, 'Directory.Build.props'))));
    const dir = HAS_VERSION.test(text) ? dirOf(path) : inherited();
    const id = /<PackageId>([^<$]+)</.exec(text)?.[1] ?? baseOf(path).replace(PROJECT, '');
    if (dir !== undefined) folders.set(id.toLowerCase(), dir).set(path, dir);
  }
  return folders;
}

export function dotnetPins(file: SourceFile, files: ProjectFiles): Pin[] {
  const folders = files.memo('dotnet folders', () => versionFolders(files));
  const ownDir = dirOf(file.path);
  const text = file.text.replace(/<!--[^]*?-->/g, (comment) => ' '.repeat(comment.length));
  const projects = [...text.matchAll(/<ProjectReference\s[^>]*?\bInclude="([^"]+)"/g)].flatMap(
    ([, path = '']) => folders.get(joinPath(ownDir, path.replaceAll('\\', '/'))) ?? [],
  );
  // A project reference is packed as a lower bound, which every later version satisfies.
  const pins = projects.map((dir): Pin => ({ target: { dir }, sites: [], accepts: () => true }));

  const isNuspec = /\.nuspec$/i.test(file.path);
  for (const { 0: element, index } of text.matchAll(/<(?:PackageReference|PackageVersion|dependency)\s[^>]*>/g)) {
    const id = /\b(?:Include|Update|id)="([^"]+)"/.exec(element)?.[1] ?? '';
    const dir = folders.get(id.toLowerCase());
    const own = siteWithin(
      file,
      { span: { start: index, end: index + element.length } },
      /\b[Vv]ersion="([^"$]+)"/,
      `pin on ${id}`,
    );
    if (dir === undefined || !own) continue;
    // A package reference is restored from a feed, unless it only stands in for a project reference in some builds.
    const updateCommand =
      isNuspec || projects.includes(dir)
        ? undefined
        : (version: string) => `dotnet add package ${id} --version ${version}`;
    pins.push(
      rangePin({ target: { dir }, range: own.text, sites: [own], satisfies, moves: 'together', updateCommand }),
    );
  }

  const lockPath = joinPath(ownDir, 'packages.lock.json');
  const lock = projects.length > 0 && files.isWanted(lockPath) ? files.read(lockPath) : undefined;
  for (const { 1: dependencies = '', indices } of lock?.text.matchAll(
    /"type": "Project",\s*"dependencies": \{([^}]*)/dg,
  ) ?? []) {
    for (const { 0: whole, 1: id = '', 2: version = '', index } of dependencies.matchAll(
      /"([^"]+)": "\[([^,"]+)(?=, \))/g,
    )) {
      const [dir, end] = [folders.get(id.toLowerCase()), (indices?.[1]?.[0] ?? 0) + index + whole.length];
      const isProject = new RegExp(String.raw`"${escapeRegExp(id)}": \{\s*"type": "Project"`, 'i').test(
        lock?.text ?? '',
      );
      if (lock && dir !== undefined && isProject)
        pins.push(lockPin({ dir }, [siteAt(lock, { start: end - version.length, end }, `lock entry of ${id}`)]));
    }
  }
  return pins;
}

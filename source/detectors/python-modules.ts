// Finds the version in Python source.
import type { ProjectFiles } from '../files/project-files';
import { groupBy, isDefined } from '../support/collections';
import { baseOf, dirOf, joinPath } from '../support/paths';
import { escapeRegExp } from '../support/text';
import { Code } from './code';
import type { VersionSite } from './detector';

/** The modules that usually hold the version, the likeliest first. */
const MODULES = [
  '__version__',
  '_version',
  'version',
  '__VERSION__',
  'VERSION',
  '__ver__',
  '__VER__',
  '__about__',
  '__init__',
];
export const VERSION_MODULE = new RegExp(String.raw`(?:^|/)(${MODULES.join('|')})\.pyi?$`);
const NO_PACKAGE = /^(tests?|testing|docs?|examples?|scripts?|tools|benchmarks?|_?vendor|third_party)$/;
/** Folders in which a project keeps its packages. */
export const SOURCE_DIRS = ['', 'src', 'lib', 'python'];

/** The version that a module assigns to one of `names`, following aliases and imports. */
export function moduleVersion(
  path: string,
  names: readonly string[],
  files: ProjectFiles,
  hops = 3,
): VersionSite | undefined {
  const file = files.read(path);
  if (!file || !names.some((name) => file.text.includes(name))) return undefined;
  const code = Code.of(file, 'script');
  for (const name of names) {
    // Match only unindented assignments: an indented one is a fallback, or belongs to a function.
    const key = new RegExp(String.raw`^(?:\w+ *= *)?${escapeRegExp(name)} *(?::[^=\n]+)?= *(?:\w+ *= *)?u?`);
    const site = code.literal(key) ?? (hops > 0 ? follow(code, name, code.reference(key), files, hops - 1) : undefined);
    if (site) return site;
  }
  return undefined;
}

function follow(
  code: Code,
  name: string,
  other: string | undefined,
  files: ProjectFiles,
  hops: number,
): VersionSite | undefined {
  const { path } = code.file;
  if (other !== undefined) return moduleVersion(path, [other], files, hops);
  const imported = new RegExp(String.raw`(?:^|[(,])\s*(?:(\w+) as )?${escapeRegExp(name)}\s*(?:[,)]|$)`);
  for (const [, module = '', list = ''] of code.text.matchAll(/^from +([\w.]+) +import +(\([^()]*\)|.*)/gm)) {
    const match = imported.exec(list);
    if (!match) continue;
    const dir = dirOf(path);
    const roots = module.startsWith('.') ? [dir] : [dirOf(dir), dir, joinPath(dir, 'src')];
    return attributeVersion(module.replace(/^\./, ''), match[1] ?? name, roots, files, hops);
  }
  return undefined;
}

/** The version in an attribute of a module with a dotted name, which lies in one of `roots`. */
export function attributeVersion(
  module: string,
  attribute: string,
  roots: readonly string[],
  files: ProjectFiles,
  hops?: number,
): VersionSite | undefined {
  const path = roots
    .map((root) => joinPath(root, ...module.split('.')))
    .flatMap((stem) => [joinPath(stem, '__init__.py'), `${stem}.py`])
    .find((candidate) => files.isTracked(candidate));
  return path === undefined ? undefined : moduleVersion(path, [attribute], files, hops);
}

/** The versions in the usual modules of a project's package: the one with its name, or else its only one. */
export function packageVersions(dir: string, name: string | undefined, files: ProjectFiles): VersionSite[] {
  const modules = files.memo('python version modules', () =>
    groupBy(
      files.tracked.filter((path) => VERSION_MODULE.test(path)),
      dirOf,
    ),
  );
  const packages = files.memo('python packages', () => groupBy([...modules.keys()].filter(Boolean), dirOf));
  const roots = SOURCE_DIRS.map((source) => joinPath(dir, source));
  const stems = name === undefined ? [] : ['_', '/'].map((separator) => name.toLowerCase().replace(/[-.]/g, separator));
  const named = roots.flatMap((root) => stems.map((stem) => joinPath(root, stem)));
  const others = roots.flatMap((root) => packages.get(root) ?? []).filter((folder) => !NO_PACKAGE.test(baseOf(folder)));
  const home = named.find((folder) => modules.has(folder)) ?? (others.length === 1 ? others[0] : undefined);
  const rank = (path: string): number => MODULES.indexOf(VERSION_MODULE.exec(path)?.[1] ?? '');
  const paths = [home, dir].flatMap((folder) =>
    (folder === undefined ? [] : (modules.get(folder) ?? [])).toSorted((a, b) => rank(a) - rank(b)),
  );
  return [...paths, ...named.map((stem) => `${stem}.py`)]
    .map((path) => {
      // In other modules, a plain `VERSION` may be that of a protocol or a schema.
      const isDedicated = /(version|__ver)_*\.pyi?$/i.test(path);
      return moduleVersion(
        path,
        isDedicated ? ['__version__', 'VERSION', 'version', '__VERSION__', '__ver__', '__VER__'] : ['__version__'],
        files,
      );
    })
    .filter(isDefined);
}

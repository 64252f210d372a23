// The `files` key: from its entries to version sites.
import type { FileEntry } from '../../config/file-entry';
import type { FoundManifest } from '../../detectors/detector';
import { LISTED } from '../../detectors/sites';
import type { ProjectFiles } from '../../files/project-files';
import { topKeyOf } from '../../formats/key-path';
import { placeOf } from '../../formats/span';
import { groupBy, isDefined, pluck, unique, uniqueBy } from '../../support/collections';
import { ancestorsOf, dirOf, joinPath, relativeTo } from '../../support/paths';
import { fill, literal, placeholdersIn, withStyle } from '../../support/placeholders';
import { collecting, refusal, warning, type Problem, type Warning } from '../../support/problem';
import type { ProblemCode } from '../../support/problem-codes';
import { templateFault } from '../../version/placeholders';
import { spellSite } from '../package-version';
import type { Checkout, Package, PackageLayout, Site } from '../project';
import { entrySites, type Search } from './entry-sites';
import { valuesAt } from './site-pattern';

export interface DetectionState {
  files: ProjectFiles;
  manifests: readonly FoundManifest[];
  isExcluded: (path: string) => boolean;
  date: Date;
  problems: Problem[];
  warnings: Warning[];
}

/** Adds the sites from "files". They come first, because the first of two overlapping sites wins. */
export async function withConfiguredSites(
  pkg: Package,
  detection: DetectionState,
  { dir, otherTools }: Checkout,
): Promise<Package> {
  const { date, files } = detection;
  const versions = [pkg.current, pkg.last?.version, pkg.lastStable?.version].filter(isDefined);
  const known = versions.map((version) => valuesAt(pkg, version, date));
  const configured: Site[] = [];
  const newKeys: Package['newKeys'] = [];
  const sitesOf = async (entry: FileEntry, settingsDir: string, problems: Problem[]): Promise<Site[]> => {
    const newKey = await collecting(problems, () => keyToCreate(entry, settingsDir, files));
    if (newKey) {
      newKeys.push(newKey);
      return [];
    }
    const state = { ...detection, problems };
    const sites =
      (await collecting(problems, () => sitesOfEntry(entry, { ...pkg, settingsDir }, state, known, pkg))) ?? [];
    const untracked = unique(pluck(sites, 'path')).filter((path) => !files.isTracked(path) && files.readAny(path));
    for (const path of untracked) {
      const message = `${path} is listed under "files", and git does not track it.`;
      problems.push({ code: 'untracked-file', message, fix: 'Commit it first.', path });
    }
    return sites;
  };
  const own: Problem[] = [];
  for (const entry of pkg.settings.files ?? []) configured.push(...(await sitesOf(entry, pkg.settingsDir, own)));
  detection.problems.push(...uniqueBy(own, ({ message }) => message));

  // An entry from another tool's config that does not match only gets a warning, since it was not written for us.
  const fitting: FileEntry[] = [];
  for (const entry of pkg.toolSettings?.files ?? []) {
    const problems: Problem[] = [];
    if (detection.isExcluded(joinPath(dir, entry.path))) continue;
    const sites = await sitesOf(entry, dir, problems);
    if (problems.length === 0) {
      fitting.push(entry);
      configured.push(...sites);
    } else if (!pkg.sites.some(({ path }) => path === joinPath(dir, entry.path))) {
      const { name, file } = otherTools?.leader ?? {};
      const message = `${file}: ${name} writes the version to ${entry.path}, but its place there was not found.`;
      detection.warnings.push(
        warning('other-tool', message, 'Correct that setting, or list the file under "files".', { path: file }),
      );
    }
  }
  return {
    ...pkg,
    sites: uniqueBy([...configured, ...pkg.sites], placeOf),
    newKeys,
    toolSettings: pkg.toolSettings && { ...pkg.toolSettings, files: fitting },
  };
}

async function keyToCreate(
  { create, key, path }: FileEntry,
  dir: string,
  files: ProjectFiles,
): Promise<{ path: string; key: string } | undefined> {
  const name = create && key !== undefined ? topKeyOf(key) : undefined;
  const file = name === undefined ? undefined : await files.document(joinPath(dir, path), 'json');
  return file && name !== undefined && !file.root.get(name).exists ? { path: file.path, key: name } : undefined;
}

/** If one file of a glob fails, its problem is collected and the rest go on, so that all are reported at once. */
export async function sitesOfEntry(
  listedEntry: FileEntry,
  { name, settingsDir }: PackageLayout,
  detection: DetectionState,
  known: Search['known'] = [],
  versioned?: Package,
): Promise<Site[]> {
  const { files, problems, warnings } = detection;
  const entry = withTemplateRead(listedEntry, settingsDir, files);
  const search = { files, name, known, warn: (found: Warning) => void warnings.push(found) };
  const detectedIn = (path: string): Site[] => detectedSites(path, detection, versioned);
  const written = joinPath(settingsDir, entry.path);
  const paths = await pathsOf(written, settingsDir, detection);
  const allSites: Site[] = [];
  const before = problems.length;
  for (const path of paths) {
    await collecting(problems, async () => {
      const sites = await sitesInFile(entry, path, search, detectedIn);
      if (sites.length === 0 && !entry.optional) throw noMatch(entry, path, path !== written);
      allSites.push(...sites);
    });
  }
  if (allSites.length === 0 && problems.length === before) throw noMatch(entry, written, false);
  return allSites;
}

/** Turns `templateFile` into `template`. With a `pattern`, such as `{{ version }}`, that is the file's only placeholder. */
function withTemplateRead({ templateFile, ...entry }: FileEntry, dir: string, files: ProjectFiles): FileEntry {
  if (templateFile === undefined) return entry;
  const { pattern, value = '', ...rest } = entry;
  const path = joinPath(dir, templateFile);
  const unusable = (code: ProblemCode, cause: string): Error =>
    refusal(code, `The "templateFile" ${path} ${cause}.`, 'Correct that file, or its entry under "files".', { path });
  const file = files.readAny(path);
  if (!file) throw unusable('no-match', 'does not exist');
  if (file.path === files.locate(joinPath(dir, entry.path))) throw unusable('invalid-config', 'would overwrite itself');
  const template = pattern === undefined ? file.text : file.text.split(fill(pattern, {})).map(literal).join(value);
  const fault = templateFault(template);
  if (fault) throw unusable('invalid-config', `is wrong: ${fault}`);
  if (placeholdersIn(template).length === 0)
    throw unusable('no-match', `has no ${pattern ?? 'placeholder, such as ${version}'}`);
  return { ...rest, template };
}

async function sitesInFile(
  entry: FileEntry,
  path: string,
  search: Search,
  detectedIn: (path: string) => Site[],
): Promise<Site[]> {
  const file = search.files.readAny(path, entry.encoding);
  if (!file) {
    // A new file is written as UTF-8, so one in another encoding must be there already.
    if (entry.template !== undefined && (entry.encoding ?? 'utf-8') === 'utf-8')
      return entrySites(entry, { path: search.files.locate(path), text: '', encoding: 'utf-8' }, search);
    const fix = 'Create it, or correct its entry in the config.';
    throw refusal('no-match', `${path} is listed under "files", and there is no such file.`, fix, { path });
  }
  // For a manifest, use the detector's sites: a text search could hit a dependency with the same version.
  const isBare = [entry.key, entry.pattern, entry.regex, entry.template, entry.within].every(
    (value) => value === undefined,
  );
  const own = isBare ? detectedIn(file.path) : [];
  if (own.length === 0) return entrySites(entry, file, search);
  return own.map((site) => ({
    ...site,
    reason: LISTED,
    isListed: true,
    template: entry.value ?? withStyle(site.template, entry.style),
    postRelease: entry.postRelease ?? site.postRelease,
  }));
}

/** What the detectors know of a file: a manifest's version with its lock entries, or a lock file's own entries. */
function detectedSites(path: string, { files, manifests }: DetectionState, pkg?: Package): Site[] {
  const byDefinition = files.memo('manifests by definition', () =>
    groupBy(manifests, ({ definition }) => definition?.path),
  );
  const byDir = files.memo('manifests by folder', () => groupBy(manifests, ({ dir }) => dir));
  const sitesOf = (manifest: FoundManifest): Site[] =>
    [manifest.definition, ...(manifest.references ?? [])]
      .filter(isDefined)
      .map((site) => (pkg ? spellSite(site, manifest, pkg.scheme, pkg.current) : { template: '${version}', ...site }));
  const defined = byDefinition.get(path)?.flatMap(sitesOf);
  const inFile = (sites: readonly Site[] = []): Site[] => sites.filter((site) => site.path === path);
  const own = inFile(pkg?.sites);
  return defined ?? (own.length > 0 ? own : inFile(byDir.get(dirOf(path))?.flatMap(sitesOf)));
}

/** A glob sees tracked files only. */
async function pathsOf(path: string, dir: string, { files, isExcluded }: DetectionState): Promise<string[]> {
  const base = ancestorsOf(dir).find((folder) => folder === '' || path.startsWith(`${folder}/`)) ?? '';
  const glob = relativeTo(base, path);
  if (files.isTracked(path) || !/[*?[{(]/.test(glob)) {
    if (!isExcluded(path)) return [path];
    throw refusal('no-match', `${path} is listed under both "files" and "exclude".`, 'Take it out of one.', { path });
  }
  const matches = (await import('../../support/globs')).globMatcher([glob]);
  const paths = filesUnder(base, files).filter((other) => matches(relativeTo(base, other)) && !isExcluded(other));
  if (paths.length > 0) return paths;
  throw refusal('no-match', `"${path}" under "files" matches no tracked file.`, 'Correct its entry in the config.');
}

/** Uses an index by folder, since each of 500 packages may have a glob. */
function filesUnder(dir: string, files: ProjectFiles): readonly string[] {
  if (dir === '') return files.tracked;
  const index = files.memo('files under each folder', () =>
    groupBy(
      files.tracked.flatMap((path) => ancestorsOf(dirOf(path)).map((folder) => ({ folder, path }))),
      ({ folder }) => folder,
    ),
  );
  return index.get(dir)?.map(({ path }) => path) ?? [];
}

function noMatch({ key, pattern, regex }: FileEntry, path: string, isOneOfMany: boolean): Error {
  const sought = pattern ?? regex;
  const cause =
    sought === undefined
      ? key === undefined
        ? 'does not hold the version'
        : 'has no version'
      : `has nothing that matches ${sought}`;
  return refusal(
    'no-match',
    `${path} is listed under "files", and ${cause}${key === undefined ? '' : ` at "${key}"`}.`,
    `Put the version there, or ${isOneOfMany ? 'add "optional": true to' : 'correct'} its entry in the config.`,
    { path },
  );
}

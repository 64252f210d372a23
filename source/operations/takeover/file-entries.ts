// From another tool's file rules to "files" entries. Each is tried on the repository, so none breaks the next release.
import type { FileEntry } from '../../config/file-entry';
import { VERSION } from '../../config/tools/templates';
import { CURRENT, type FileRule } from '../../config/tools/translator';
import { validateConfig } from '../../config/validate';
import { formats } from '../../formats';
import { matchSpans, overlaps } from '../../formats/span';
import { userRegExp } from '../../formats/user-regexp';
import type { Package, Project, Site } from '../../project/project';
import { sitesOfEntry } from '../../project/sites/configured-files';
import { searchFor, valuesAt } from '../../project/sites/site-pattern';
import { groupBy, pluck, unique, uniqueBy } from '../../support/collections';
import { globMatcher, isGlob } from '../../support/globs';
import { isLockFile } from '../../support/path-kind';
import { baseOf, isWithin, joinPath, relativeTo } from '../../support/paths';
import { fill, literal, placeholdersIn, templatePattern, type Placeholders } from '../../support/placeholders';
import { errorMessage, ProblemError, refusal, type Warning } from '../../support/problem';
import { escapeRegExp, lineAt, listed } from '../../support/text';
import { attempt } from './attempt';

/** Where the entries are tried. `pkg` has the version that the files should hold. */
export interface Trial {
  project: Project;
  pkg: Package;
  /** Names something that is not carried over. */
  leave: (text: string) => void;
}

type Place = Pick<Site, 'path' | 'start' | 'end'>;

/** The rest of a place's line. */
interface Line {
  before: string;
  after: string;
}

/** The most text beside a version that goes into a pattern. */
const MAX_CONTEXT = 40;

export async function entriesFor(rule: FileRule, trial: Trial): Promise<FileEntry[]> {
  const { within, except = [], ...written } = rule;
  const { project, leave } = trial;
  const path = joinPath(written.path.replaceAll('\\', '/'));
  const isMany = isGlob(path) && !project.files.isTracked(joinPath(project.cwd, path));
  // Our globs cannot leave files out, so one with exceptions is spelled out.
  const paths = pathsOf(path, except, project);
  if (isMany && paths.length < pathsOf(path, [], project).length) {
    const entries: FileEntry[] = [];
    const quiet = { ...trial, leave: () => undefined };
    for (const one of paths) entries.push(...(await entriesFor({ ...rule, path: one, except: [] }, quiet)));
    if (entries.length === 0) leave(`${path}: none of its files holds the version`);
    return entries;
  }
  // The format is written only where the file's name does not tell it.
  const format = written.format && formats[written.format].files.test(baseOf(path)) ? undefined : written.format;
  const entry = { ...written, path, format, ...(isMany && { optional: true }) };
  const bare = { path, optional: entry.optional, source: entry.source };
  try {
    validateConfig({ files: [entry] }, { name: 'Its entry' });
    if (paths.length === 0 && entry.template === undefined) throw unfit(`git tracks no such file`);
    if (within) return await entriesWithin(entry, bare, placesWithin(entry, within, paths, trial), trial);
    return [await simplest(entry, bare, trial)];
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    // A formatter may have changed the quotes since the search was written. In a manifest, the place is known anyway.
    const own = entry.value === undefined && entry.key === undefined ? await sitesOrNone(bare, trial) : [];
    if (isOwnVersion(own, trial) && holdsCurrent(own, trial)) return [bare];
    leave(
      `${path}: ${error.problems[0]?.message.replace(/^.* is listed under "files", and (there is|git)?/, (_, subject?: string) => subject ?? 'it ').replace(/\.$/, '')}`,
    );
    return [];
  }
}

const unfit = (cause: string): ProblemError => refusal('no-match', cause, '');

function pathsOf(glob: string, except: string[], { files, cwd }: Project): string[] {
  if (files.isTracked(joinPath(cwd, glob))) return [glob];
  const matches = globMatcher([glob, ...except.map((other) => `!${other}`)]);
  return files.tracked
    .filter((path) => isWithin(cwd, path))
    .map((path) => relativeTo(cwd, path))
    .filter(matches);
}

function valuesOf({ pkg, project }: Trial): Placeholders[] {
  return pkg.current ? [valuesAt(pkg, pkg.current, project.date)] : [];
}

/** The sites that a release would find. Throws what would stop that release. */
async function sitesOf(entry: FileEntry, trial: Trial, warnings: Warning[] = []): Promise<Site[]> {
  const { project, pkg } = trial;
  const detection = { ...project, problems: [], warnings };
  const sites = await sitesOfEntry(
    { ...entry, source: undefined },
    { ...pkg, settingsDir: project.cwd },
    detection,
    valuesOf(trial),
    pkg,
  );
  if (detection.problems.length > 0) throw new ProblemError('refused', detection.problems);
  return sites;
}

async function sitesOrNone(entry: FileEntry, trial: Trial, warnings?: Warning[]): Promise<Site[]> {
  return (await attempt([], () => sitesOf(entry, trial, warnings))) ?? [];
}

const meets = (a: Place, b: Place): boolean => a.path === b.path && overlaps(a, b);

/** Whether a detector knows the first of these as a manifest's version. */
function isOwnVersion([site]: Place[], { project, pkg }: Trial): boolean {
  const known = [
    ...pkg.sites.filter(({ isListed }) => !isListed),
    ...project.manifests.flatMap(({ definition }) => definition ?? []),
  ];
  return site !== undefined && known.some((other) => meets(site, other));
}

/** Whether the first site in each file has the current version, or is one that a release moves anyway. */
function holdsCurrent(sites: Site[], trial: Trial): boolean {
  const [values] = valuesOf(trial);
  const firsts = uniqueBy(sites, ({ path }) => path).filter(({ path }) => !isLockFile(path));
  return (
    !values ||
    firsts.every((site) => site.text === fill(site.template, values) || trial.pkg.sites.some((own) => meets(site, own)))
  );
}

/** Whether both name the same places. Lock files, which follow a manifest, do not count. */
function areSame(sites: Place[], wanted: Place[]): boolean {
  return (
    wanted.every((place) => sites.some((site) => meets(site, place))) &&
    sites.every((site) => wanted.some((place) => meets(site, place)) || wanted.every(({ path }) => path !== site.path))
  );
}

/**
 * A bare path is better where it does the same: in a manifest, whose detector tells the version from a dependency's,
 * and where a pattern would warn at each release about other versions in the file.
 */
async function simplest(entry: FileEntry, bare: FileEntry, trial: Trial): Promise<FileEntry> {
  if (entry.pattern === VERSION && entry.value === undefined && entry.key === undefined) {
    const [sites, everywhere] = [await sitesOf(bare, trial), await sitesOrNone(entry, trial)];
    // A chart whose own version is 0.0.1 keeps it, and only its appVersion moves.
    if (!holdsCurrent(sites, trial)) {
      if (everywhere.length === 0) throw unfit('it does not hold the current version');
      return entry;
    }
    const others = everywhere.filter(
      (place) => ![...sites, ...trial.pkg.sites, ...pinPlaces(trial)].some((site) => meets(site, place)),
    );
    for (const [path, places] of groupBy(others, ({ path }) => path)) {
      const lines = unique(places.map(({ start }) => String(lineAt(trial.project.files.peek(path), start))));
      trial.leave(
        `${path}, line ${listed(lines)}: in a manifest only its own version moves. Add a "pattern" if this one should too`,
      );
    }
    return bare;
  }
  const warnings: Warning[] = [];
  const sites = await sitesOf(entry, trial, warnings);
  const isVersionAlone = sites.every(
    ({ template }) =>
      placeholdersIn(template)
        .map(({ name }) => name)
        .join() === 'version',
  );
  if (entry.value !== undefined || entry.template !== undefined || !isVersionAlone) return entry;
  const own = await sitesOrNone(bare, trial);
  return (isOwnVersion(own, trial) || warnings.length > 0) && areSame(own, sites) ? bare : entry;
}

const pinPlaces = ({ pkg }: Trial): Place[] => pkg.pins.flatMap(({ sites }) => sites);

/** The places that the other tool would change today. */
function placesWithin(
  { pattern = VERSION }: FileEntry,
  { regex, isByLine }: NonNullable<FileRule['within']>,
  paths: string[],
  trial: Trial,
): Place[] {
  const [values] = valuesOf(trial);
  if (!values) throw unfit('the current version is not known');
  let search: RegExp;
  try {
    const source = regex.replaceAll(CURRENT, () => escapeRegExp(fill(pattern, values)));
    search = userRegExp(source, isByLine ? 'g' : 'gs');
  } catch (error) {
    throw unfit(`its search is no regular expression here (${errorMessage(error).replace(/^.*: /, '')})`);
  }
  return paths.flatMap((written) => {
    const { path, text } = trial.project.files.readAny(joinPath(trial.project.cwd, written)) ?? { path: '', text: '' };
    const scopes = isByLine
      ? [...text.matchAll(/.+/g)].filter(([line]) => line.search(search) !== -1)
      : [...text.matchAll(search)];
    return matchSpans(text, searchFor(pattern, values))
      .filter(({ start, end }) => scopes.some(({ 0: scope, index }) => start >= index && end <= index + scope.length))
      .map((span) => ({ path, ...span }));
  });
}

/**
 * A "regex" of ours replaces whatever its group holds, where the other tools replace only the current version. So the
 * text beside each place is tried first: `^__version__` becomes the pattern `__version__ = "${version}"`.
 */
async function entriesWithin(entry: FileEntry, bare: FileEntry, places: Place[], trial: Trial): Promise<FileEntry[]> {
  if (places.length === 0) throw unfit('no line that it searches for holds the current version');
  const { pattern = VERSION } = entry;
  const lines = places.map((place) => besides(place, trial.project.files.peek(place.path)));
  const patterns = (isLong: boolean): FileEntry[] =>
    unique(lines.map((line) => patternAround(pattern, line, isLong))).map((one) => ({ ...entry, pattern: one }));
  const group = pattern === VERSION ? String.raw`\d[\w.+!-]*` : templatePattern(pattern, () => String.raw`\d+`);
  const regexes = unique(pluck(lines, 'before')).map((before) => ({
    ...entry,
    pattern: undefined,
    regex: `^${escapeRegExp(before)}(?<version>${group})`,
    value: pattern === VERSION ? undefined : pattern,
  }));
  const wholeFile = pattern === VERSION ? [[bare]] : [];
  const isManifest = isOwnVersion(await sitesOrNone(bare, trial), trial);
  let noisy: FileEntry[] | undefined;
  for (const entries of [...(isManifest ? wholeFile : []), patterns(false), patterns(true), regexes, ...wholeFile]) {
    const warnings: Warning[] = [];
    const sites = await Promise.all(entries.map((one) => sitesOrNone(one, trial, warnings)));
    if (sites.some(({ length }) => length === 0) || !areSame(sites.flat(), places)) continue;
    if (warnings.length === 0) return entries;
    noisy ??= entries;
  }
  if (noisy) return noisy;
  throw unfit('no "pattern" picks the same lines as its search');
}

/** The text stops at other numbers, which may change. With `isLong` it goes on past the closing quote. */
function patternAround(pattern: string, { before, after }: Line, isLong: boolean): string {
  const lead = before
    .trimStart()
    .replace(/^.*\d\.\d[\w.+-]*/, '')
    .slice(-MAX_CONTEXT)
    .replace(/\$$/, '');
  const isShort = !isLong && /\p{L}{2}/u.test(lead);
  const tail = isShort ? (/^["']/.exec(after)?.[0] ?? '') : after.replace(/\d.*/, '').slice(0, MAX_CONTEXT).trimEnd();
  return literal(lead) + pattern + literal(tail);
}

function besides({ start, end }: Place, text: string): Line {
  return { before: text.slice(text.lastIndexOf('\n', start) + 1, start), after: /.*/.exec(text.slice(end))?.[0] ?? '' };
}

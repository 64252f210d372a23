// "Always": turns choices into settings, and those into one more edit of the release.
import { posix } from 'node:path';
import { locateSettings, withSetting, type Setting } from '../config/edit-config';
import { replaceSpans, type Span } from '../formats/span';
import { packageAt } from '../project/layout/configured-layout';
import type { Package, Project } from '../project/project';
import { searchFor } from '../project/sites/site-pattern';
import { isWithin, joinPath, relativeTo } from '../support/paths';
import { literal } from '../support/placeholders';
import { refusal } from '../support/problem';
import { configPath, EMPTY_CONFIG } from './config-file';
import type { Choices, Remembered } from './context';
import type { Rewrite } from './edit-builder';
import { lineAround, type LeftAlone } from './left-alone';
import type { PackageRelease } from './package-release';

export interface ConfigRewrite {
  path: string;
  rewrite: Rewrite;
}

const MAX_LEAD = 60;

/** Throws if a choice cannot be written as a setting. A choice that the user has since undone is skipped. */
export async function configRewrite(
  project: Project,
  releases: readonly PackageRelease[],
  choices: Choices,
  remembered = choices.remembered ?? [],
): Promise<ConfigRewrite | undefined> {
  const settings = remembered.flatMap((choice) => settingFor(project, releases, choices, choice) ?? []);
  if (settings.length === 0) return undefined;
  const path = await configPath(project);
  if (project.isExcluded(path) || remembered.some(({ kind, id }) => kind === 'file' && id === path))
    throw cannotRemember(`${path} is the config, so it cannot be both edited and excluded.`);
  const add = (text: string, setting: Setting): string =>
    [...inheritedList(project, path, text, setting), setting].reduce((all, own) => withSetting(path, all, own), text);
  return { path, rewrite: (text) => settings.reduce(add, text || EMPTY_CONFIG) };
}

/**
 * A list in our config replaces one from elsewhere, such as another tool's config. So a new list starts as a copy of
 * it.
 */
function inheritedList({ config }: Project, path: string, text: string, { keys: [key] }: Setting): Setting[] {
  const isNewList = (key === 'files' || key === 'exclude') && !(key in locateSettings(path, text).settings);
  return isNewList && config[key] ? [{ keys: [key], value: JSON.parse(JSON.stringify(config[key])) }] : [];
}

function settingFor(
  project: Project,
  releases: readonly PackageRelease[],
  { leftOut, takenIn = [], commitOverrides = {} }: Choices,
  { kind, id }: Remembered,
): Setting | undefined {
  if (kind === 'commit') {
    const value = commitOverrides[id];
    return value === undefined ? undefined : { keys: ['commitOverrides', id], value };
  }
  if (kind === 'file') return leftOut.includes(id) ? exclusion(project, releases, id) : undefined;
  for (const release of takenIn.includes(id) ? releases : []) {
    const place = release.leftAlone.find(({ key }) => key === id);
    if (place) return listing(project, release.package, place);
  }
  return undefined;
}

function cannotRemember(cause: string, fix = 'It can only be chosen for this release.'): Error {
  return refusal('config-not-editable', cause, fix);
}

/** A path as a glob that matches only itself. */
const asGlob = (path: string): string => path.replace(/[*?[\]{}()!+@|]/g, '[$&]').replaceAll('[!]', '\\!');

function exclusion({ packages, dir }: Project, releases: readonly PackageRelease[], path: string): Setting {
  const owner = packages.find(({ definition }) => definition?.path === path);
  if (owner) throw cannotRemember(`${path} holds the version of ${owner.name}, which would no longer be found.`);
  if (releases.some(({ history }) => history.changeFiles.some(({ file }) => file.path === path)))
    throw cannotRemember(`${path} is a change file, which is meant for one release.`);
  if (packages.some(({ sites }) => sites.some((site) => site.path === path && site.isListed)))
    throw cannotRemember(`${path} is listed under "files".`, 'Take it out of that list by hand.');
  if (!isWithin(dir, path)) throw cannotRemember(`${path} is outside the folder of the config.`);
  return { keys: ['exclude', -1], value: asGlob(relativeTo(dir, path)) };
}

function listing(project: Project, pkg: Package, place: LeftAlone): Setting {
  const { packages, config, dir } = project;
  const entryFrom = (from: string): unknown => {
    const path = posix.relative(`/${from}`, `/${place.path}`);
    return place.line === undefined ? path : { path, pattern: patternFor(project, pkg, place) };
  };
  if (packageAt(packages, dir) === pkg) return { keys: ['files', -1], value: entryFrom(dir) };
  const index = config.packages?.findIndex(({ path }) => joinPath(dir, path) === pkg.dir) ?? -1;
  if (index !== -1 && !project.otherTools?.keys.includes('packages'))
    return { keys: ['packages', index, 'files', -1], value: entryFrom(pkg.dir) };
  throw cannotRemember(
    `The config has no entry for ${pkg.name} under "packages", and a new list there would replace detection.`,
    'List the packages there by hand first.',
  );
}

/** The shortest of a few patterns that finds this line and no other, whatever version the others have. */
function patternFor({ files }: Project, { name }: Package, { path, line, sites }: LeftAlone): string {
  const text = files.readAny(path)?.text ?? '';
  const versions = { start: sites[0]?.start ?? 0, end: sites.at(-1)?.end ?? 0 };
  const whole = lineAround(text, versions);
  const lead = text.slice(Math.max(whole.start, versions.start - MAX_LEAD), versions.start);
  const words = versions.start - (/(\S+\s+){0,2}\S*$/.exec(lead)?.[0].length ?? 0);
  const above = text.lastIndexOf('\n', text.slice(0, whole.start).trimEnd().length) + 1;
  const spans: Span[] = [{ start: words, end: versions.end }, whole, { start: above, end: whole.end }];
  const patterns = spans.map(({ start, end }) => {
    const marks = sites.map((site) => ({ start: site.start - start, end: site.end - start, text: '\0' }));
    const marked = replaceSpans(text.slice(start, end), marks).replaceAll('\r\n', '\n').trim();
    return sites.reduce((pattern, { template }) => pattern.replace('\0', () => template), literal(marked));
  });
  const unique = patterns.find((pattern) => [...text.matchAll(searchFor(pattern, { name }))].length === 1);
  if (unique !== undefined) return unique;
  throw cannotRemember(
    `${path}:${line} cannot be told apart from another line there.`,
    'List it by hand under "files", with a "key" or a "regex".',
  );
}

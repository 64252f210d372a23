// Learns how packages were released: reads the past, proposes rules, and keeps those with enough evidence.
import { listFormatOf } from '../changelog/list-formats';
import type { FoundManifest } from '../detectors/detector';
import { placeOf } from '../formats/span';
import type { Conventions, Package, Project, Site } from '../project/project';
import { cacheFor, groupBy, pluck, sole, unique, uniqueBy } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { lineAt, listed } from '../support/text';
import { expectedFiles, leftBehindRules, lockRules, restampedFiles } from './footprint';
import { isWorthReporting, siteIfTakenIn } from './left-alone';
import { knownListRule, lineListRule } from './lists';
import { wordingRules } from './messages';
import { nextCycleRules } from './next-cycle';
import { observe, type Past } from './past';
import { holds } from './rules';
import { lineRules, observeLines, type VersionLine } from './tracking-lines';
import { trailerRules } from './trailers';
import { stillDateRule, valueRules } from './values';

const learned = cacheFor<Promise<Map<Package, Conventions>>>();

/** Learns once for each set of packages. What a package learns does not depend on the others. */
export function conventionsOf(project: Project, packages: readonly Package[]): Promise<Map<Package, Conventions>> {
  return learned(project.files, packages.map(({ dir, name }) => `${dir}/ ${name}`).join('\0'), async () => {
    const pasts = project.config.learn === false ? [] : await observe(project, packages);
    const results = new Map(await Promise.all(pasts.map(async (past) => [past.pkg, await learnFrom(past)] as const)));
    return new Map(packages.map((pkg) => [pkg, results.get(pkg) ?? { sites: pkg.sites }]));
  });
}

/** One warning covers all the packages. */
export function leftAloneWarnings(conventions: ReadonlyMap<Package, Conventions>): Warning[] {
  const all = [...conventions.values()].flatMap(({ leftAlone = [] }) => leftAlone);
  const places = unique(all.map(({ path, line }) => (line === undefined ? path : `${path}:${line}`)));
  if (places.length === 0) return [];
  const last = sole([...conventions.keys()])?.last?.version.text;
  const version = last && all.every(({ text = last }) => text === last) ? last : 'a released version';
  const [hold, it] = places.length > 1 ? ['hold', 'them'] : ['holds', 'it'];
  const message = `Left alone: ${listed(places)} ${hold} ${version}, but the last releases give no reason to change ${it}.`;
  const { path, line } = all[0] ?? {};
  return [
    warning('left-alone', message, `To move ${it}, use "files" in the config.`, { path, line, actions: ['take-in'] }),
  ];
}

const MAX_REPORTED = 1000;

async function learnFrom(past: Past): Promise<Conventions> {
  const { project, pkg } = past;
  const manifests = unique(
    pkg.manifests.flatMap(({ definition }) => (definition && project.files.readAny(definition.path)) ?? []),
  );
  // All of these ask for old texts in the same turn, so git is called once.
  const [lines, ...proposed] = await Promise.all([
    restampedFiles(past).then((restamped) => observeLines(past, restamped)),
    nextCycleRules(past),
    leftBehindRules(past),
    ...pkg.sites.map((site) => stillDateRule(past, site)),
    ...past.changed.map((path) => knownListRule(past, path)),
    ...manifests.map((file) => valueRules(past, file)),
  ]);
  const moving = lineRules(lines, past);
  const lists = new Map(lines.map((line) => [line, moving.has(line) ? [] : lineListRule(line, past).filter(holds)]));
  const byFile = [...groupBy(moving.keys(), ({ file }) => file)].filter(([{ path }]) => !past.isForeign(path));
  const values = await Promise.all([
    ...byFile.map(([file, own]) => valueRules(past, file, pluck(own, 'slot'))),
    ...[...moving.values()].map((rule) => lockRules(past, rule)),
  ]);
  const all = [
    ...moving.values(),
    ...[...lists.values(), ...proposed, ...values].flat(),
    ...wordingRules(past),
    ...trailerRules(past),
  ];
  // Of two rules for one place or one setting, the first wins.
  const rules = uniqueBy(all.filter(holds), ({ place, effect }) => (place ? placeOf(place) : Object.keys(effect)[0]));

  const effects = pluck(rules, 'effect');
  const dropped = new Set(effects.flatMap((effect) => effect.dropped ?? []).map(placeOf));
  const leftBehind = effects.flatMap((effect) => effect.leftBehind ?? []);
  const leftEntries = effects.flatMap((effect) => effect.leftEntries ?? []);
  const entries = effects.flatMap((effect) => effect.entries ?? []);
  const { dropped: _, ...settings } = effects.reduce((all, effect) => Object.assign(all, effect), {});
  const isMoved = (line: VersionLine): boolean =>
    moving.has(line) ||
    lists.get(line)?.length !== 0 ||
    (listFormatOf(line.file.path) !== undefined && entries.some(({ path }) => path === line.file.path));
  const reported = lines.filter((line) => !isMoved(line) && isWorthReporting(line, past)).slice(0, MAX_REPORTED);
  const places = reported.map((line) => {
    const { file, slot } = line;
    return {
      path: file.path,
      line: lineAt(file.text, slot.start),
      text: slot.text,
      sites: [siteIfTakenIn(line, past)],
    };
  });
  const sitesOf = ({ definition, references = [] }: FoundManifest): Site[] =>
    [definition, ...references].flatMap((own) => pkg.sites.filter((site) => own && placeOf(site) === placeOf(own)));
  const kept = pkg.sites.filter((site) => !dropped.has(placeOf(site)));
  const sites = [...kept, ...effects.flatMap((effect) => effect.sites ?? [])];
  const leftAlone = [...leftBehind.map((manifest) => ({ path: manifest.path, sites: sitesOf(manifest) })), ...places];
  return { ...settings, sites, leftBehind, leftEntries, entries, rules, expectedFiles: expectedFiles(past), leftAlone };
}

// Compares the plan with the files that the last releases changed or left behind. What they did outranks every default.
import type { FoundManifest, VersionSite } from '../detectors/detector';
import type { SourceFile } from '../files/project-files';
import { readText } from '../files/read-text';
import { overlaps } from '../formats/span';
import { orNothing } from '../git/old-texts';
import { isChangelogName } from '../project/find-changelog';
import { laggingMembers, separateMembers } from '../project/moving-members';
import { spellSite } from '../project/package-version';
import type { Site } from '../project/project';
import { isVersionNotes } from '../project/split-changelog';
import type { Release } from '../releases/release';
import { isDefined, pluck } from '../support/collections';
import { isLockFile } from '../support/path-kind';
import { isWithin } from '../support/paths';
import { isSameVersion } from '../version/detect-scheme';
import { isPassedOver } from './candidates';
import { withoutDate } from './messages';
import { leadOf, valuesAt, type Past, type Place, type ReleaseCommit } from './past';
import { holds, tally, type Rule } from './rules';

/** A release commit with more files than this probably contains other work too. */
const MAX_RELEASE_FILES = 30;
/** The same limit if there is only one release commit to go by. */
const FEW_FILES = 3;

/**
 * What a release did with a version in a file. `moved`: bumped it. `behind`: left another version there. `ahead`: it
 * already had the release's version, by chance.
 */
type Treatment = 'moved' | 'behind' | 'ahead';

const versionIn = (rest?: string): string | undefined => /^v?(\d[\w.+-]*)/.exec(rest ?? '')?.[1];

interface Treated {
  to: Release;
  treatment?: Treatment;
  /** The version differs from the one at the previous release. */
  hasChanged?: boolean;
}

async function treatmentsOf(past: Past, place: Place): Promise<Treated[]> {
  const { definition } = past.pkg;
  const [theirs, own] = await Promise.all([valuesAt(past, place), definition ? valuesAt(past, definition) : []]);
  return theirs.map(({ to, ...texts }, index) => {
    const [before, after, ownBefore, ownAfter] = [texts.before, texts.after, own[index]?.before, own[index]?.after].map(
      versionIn,
    );
    // A tag may be on a commit that does not have its version at all.
    if (after === undefined || (definition && ownBefore === ownAfter)) return { to };
    const hasVersion = [to.version.text, ownAfter].some((version) => isSameVersion(after, version));
    return {
      to,
      treatment: !hasVersion ? 'behind' : before === after ? 'ahead' : 'moved',
      hasChanged: before !== after,
    };
  });
}

/** Whether the version is updated between releases, but never by one. A version that never changed does not count. */
const lags = (treatments: readonly Treated[]): boolean =>
  treatments.every(({ treatment }) => treatment !== 'moved' && treatment !== 'ahead') &&
  treatments.some(({ hasChanged }) => hasChanged);

/** Whether the last release's own commit changed a file. Then there is no need to read what it held. */
const wasTouched = ({ releaseCommits: [latest], last }: Past, path: string): boolean =>
  latest?.release === last && latest.commit.files.includes(path);

/** The rules for the manifests and lock entries that the plan would move, and the last releases did not. */
export async function leftBehindRules(past: Past): Promise<Rule[]> {
  const { manifests, sites, pins } = past.pkg;
  // If only changed members move, a member may have an older version. Its lock entry is then still correct.
  const lagging = past.project.config.moveMembers === 'changed' ? laggingMembers(past.pkg) : [];
  const isCurrent = ({ text }: VersionSite): boolean => lagging.some(({ definition }) => definition?.text === text);
  const inRanges = new Set(pins.flatMap((pin) => (pin.moves === 'lock' ? [] : pluck(pin.sites, 'path'))));
  const entries = [
    ...sites.filter(({ path }) => isLockFile(path)),
    ...pins.flatMap((pin) => (pin.moves === 'lock' ? pin.sites : [])),
  ];
  const rules = await Promise.all([
    ...manifests.map((manifest) => manifestRule(past, manifest)),
    ...entries.filter((site) => !isCurrent(site)).map((site) => entryRule(past, site, inRanges.has(site.path))),
  ]);
  return rules.filter(isDefined);
}

async function manifestRule(past: Past, manifest: FoundManifest): Promise<Rule | undefined> {
  const { pkg, last, project } = past;
  const { definition, references = [], workspace, dir } = manifest;
  if (!definition || !pkg.definition || definition.path === pkg.definition.path) return undefined;
  if (pkg.current?.text !== last.version.text) return manifest.isSecondary ? spellingRule(past, definition) : undefined;
  const isByPolicy = project.config.moveMembers === 'changed' && separateMembers(pkg).includes(manifest);
  if (isByPolicy || past.isListed(definition.path)) return undefined;
  const treatments = await treatmentsOf(past, definition);
  const rule = (kind: Rule['kind'], why: string, ...seen: Treatment[]): Rule => ({
    kind,
    description: `stays, since ${why}`,
    place: definition,
    hits: tally(treatments, ({ treatment }) => treatment && seen.includes(treatment)).hits,
    effect: { leftBehind: [manifest], dropped: [definition, ...references] },
  });
  if (treatments[0]?.treatment === 'ahead') return rule('stands still', 'it has the version by chance', 'ahead');
  if (lags(treatments) && !project.config.publishing)
    return rule('always left behind', 'the last releases all left it behind', 'behind');

  const skipping = rule('stands still', 'it moves only when its folder has changed', 'behind', 'ahead');
  if (!holds(skipping) || dir === pkg.dir || workspace === undefined) return undefined;
  const changes = await orNothing(project.repository.reader.changes(last.tag.commit, project.head.commit));
  return changes.some(({ path }) => isWithin(dir, path)) ? undefined : skipping;
}

/**
 * Decides whether to leave a lock entry alone. An outdated entry is left if the last release left it too. An up-to-date
 * one is left only if all recent releases left it, and this release neither edits ranges in that file nor publishes.
 */
async function entryRule(past: Past, site: VersionSite, hasRanges: boolean): Promise<Rule | undefined> {
  const { pkg, last, project } = past;
  if (past.isListed(site.path) || site.text === '') return undefined;
  const rule = (kind: Rule['kind'], why: string, hits: Rule['hits']): Rule => ({
    ...{ kind, description: `stays, since ${why}`, place: site, hits },
    effect: { dropped: [site], leftEntries: [site] },
  });
  if (![pkg.current, last.version].some((version) => isSameVersion(site.text, version?.text))) {
    const isStill = versionIn(await past.valueAt(last, site)) === site.text;
    if (isStill) return rule('stands still', 'it is out of date and the last release left it so', [last]);
  }
  if (hasRanges || project.config.publishing || wasTouched(past, site.path)) return undefined;
  if (isSameVersion(last.version.text, versionIn(await past.valueAt(last, site)))) return undefined;
  const treatments = await treatmentsOf(past, site);
  return !lags(treatments)
    ? undefined
    : rule(
        'always left behind',
        'the last releases all left it behind',
        tally(treatments, ({ treatment }) => treatment === 'behind').hits,
      );
}

/** Restores the `v` in a secondary manifest that has `v1.2.0` in releases but `1.3.0-dev` between them. */
async function spellingRule(past: Past, place: Place): Promise<Rule | undefined> {
  const { pkg, last, textAt } = past;
  const site = pkg.sites.find(({ path, start }) => path === place.path && start === place.start);
  const released = await textAt(last.tag.commit, place.path);
  if (!site || !released?.includes(`\n${leadOf(past, place)}v${last.version.text}`)) return undefined;
  const sites = [{ ...site, template: `v${site.template}`, postRelease: site.postRelease ?? site.template }];
  const effect = { dropped: [site], sites };
  return { kind: 'spelling', description: 'has a "v" in releases', place, hits: [last], effect };
}

/** If a tracking line is the version of a manifest, that manifest's lock entries are bumped too. */
export async function lockRules(past: Past, { hits, effect }: Rule): Promise<Rule[]> {
  const { pkg, project } = past;
  const [line] = effect.sites ?? [];
  const manifest = project.manifests.find(
    ({ definition }) => line && definition?.path === line.path && overlaps(definition, line),
  );
  if (!line || !manifest) return [];
  const rules = (manifest.references ?? []).map(async (reference): Promise<Rule[]> => {
    const left = await entryRule(past, reference, false);
    if (left && holds(left)) return [left];
    const site: Site = { ...spellSite(reference, manifest, pkg.scheme, pkg.current), only: line.only };
    return [{ kind: 'line', description: `follows ${line.path}`, place: site, hits, effect: { sites: [site] } }];
  });
  return (await Promise.all(rules)).flat();
}

/** The package's files that each of its last release commits changed. */
function footprintOf({ releaseCommits, last, isForeign, project }: Past): string[] {
  const [latest, ...earlier] = releaseCommits;
  if (latest?.release !== last || latest.commit.files.length > MAX_RELEASE_FILES) return [];
  return latest.commit.files.filter(
    (path) =>
      earlier.every(({ commit }) => commit.files.includes(path)) &&
      !isForeign(path) &&
      !isChangelogName(path) &&
      !isVersionNotes(project, path) &&
      project.files.isTracked(path) &&
      !project.isExcluded(path),
  );
}

/**
 * Files that are skipped by default (generated, vendored, changelogs), but in which each release changed just the
 * version.
 */
export async function restampedFiles(past: Past): Promise<SourceFile[]> {
  const { releaseCommits, releases, textAt, project, last } = past;
  if (releaseCommits.length < 2) return [];
  const found = footprintOf(past).map(async (path) => {
    const file = past.candidates.some((other) => other.path === path) ? undefined : readText(project.files, path);
    if (!file?.text.includes(last.version.text) || !isPassedOver(file, project.cwd)) return undefined;
    const check = async ({ release, commit: { oid, parents } }: ReleaseCommit): Promise<boolean | undefined> => {
      const previous = releases[releases.indexOf(release) + 1]?.version.text;
      const [before, after] = await Promise.all([parents[0] && textAt(parents[0], path), textAt(oid, path)]);
      if (!previous || !before || !after) return undefined;
      const [old = [], later = []] = [before, after].map((text) => text.split('\n'));
      const isRestamped = (line: string, index: number): boolean => {
        if (line === later[index]) return true;
        const stamped = line.replaceAll(previous, release.version.text);
        return stamped === later[index] || withoutDate(stamped) === withoutDate(later[index] ?? '');
      };
      return old.length === later.length && old.every(isRestamped);
    };
    // Such files are large, and the last release usually rules them out.
    const [latest, ...earlier] = releaseCommits;
    const ofLatest = latest && (await check(latest));
    if (ofLatest === false) return undefined;
    const results = [ofLatest, ...(await Promise.all(earlier.map(check)))].filter(isDefined);
    return results.length >= 2 && results.every(Boolean) ? file : undefined;
  });
  return (await Promise.all(found)).filter(isDefined);
}

/**
 * The files that a user would expect a release to change. If the release commits may contain other work, only files
 * that contain the last version count.
 */
export function expectedFiles(past: Past): string[] {
  const { releaseCommits, project, last } = past;
  const paths = footprintOf(past);
  const isHabit =
    releaseCommits.every(({ isOnlyRelease }) => isOnlyRelease) &&
    (releaseCommits.length > 1 || paths.length <= FEW_FILES);
  return paths.filter((path) => isHabit || readText(project.files, path)?.text.includes(last.version.text));
}

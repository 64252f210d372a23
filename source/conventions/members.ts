// Rules for the manifests that share a package's version. They move unless the past speaks against it.
import type { FoundManifest } from '../detectors/detector';
import { orNothing } from '../git/old-texts';
import type { Site } from '../project/project';
import { isLockFile } from '../support/path-kind';
import { isWithin } from '../support/paths';
import { isSameVersion } from '../version/detect-scheme';
import { leadOf, valuesAt, type Past, type Place } from './past';
import { tally, type Rule } from './rules';

const versionIn = (rest = ''): string | undefined => /^\d[\w.+-]*/.exec(rest)?.[0];

/**
 * A manifest is not bumped if it has the package's version by chance: the package went from 1.1.0 to 1.2.0, and the
 * manifest was at 1.2.0 all along. Nor is a workspace member that skipped an earlier release, if no file in its folder
 * has changed since the last one.
 */
export async function memberRule(past: Past, manifest: FoundManifest): Promise<Rule[]> {
  const { pkg, last, project } = past;
  const { definition, references = [], workspace, dir } = manifest;
  if (!definition || !pkg.definition || definition.path === pkg.definition.path) return [];
  if (pkg.current?.text !== last.version.text) return manifest.isSecondary ? spellingRule(past, definition) : [];
  // A file that is listed under "files" is always bumped, whatever history shows.
  if (past.isListed(definition.path)) return [];
  const [own, theirs] = await Promise.all([valuesAt(past, pkg.definition), valuesAt(past, definition)]);
  const { hits } = tally(theirs, ({ before, after }, index) => {
    const isStill = before !== undefined && versionIn(before) === (index === 0 ? definition.text : versionIn(after));
    return isStill && versionIn(own[index]?.before) !== versionIn(own[index]?.after);
  });
  if (hits[0] !== last) {
    if (hits.length === 0 || dir === pkg.dir || workspace === undefined) return [];
    const changes = await orNothing(project.repository.reader.changes(last.tag.commit, project.head.commit));
    if (changes.some(({ path }) => isWithin(dir, path))) return [];
  }
  const description = `stays, since it ${hits[0] === last ? 'has the version by chance' : 'moves only when its folder has changed'}`;
  const effect = { leftBehind: [manifest], dropped: [definition, ...references] };
  return [{ kind: 'stands still', description, place: definition, hits, effect }];
}

/** Restores the `v` in a secondary manifest that has `v1.2.0` in releases but `1.3.0-dev` between them. */
async function spellingRule(past: Past, place: Place): Promise<Rule[]> {
  const { pkg, last, textAt } = past;
  const site = pkg.sites.find(({ path, start }) => path === place.path && start === place.start);
  const released = await textAt(last.tag.commit, place.path);
  if (!site || !released?.includes(`\n${leadOf(past, place)}v${last.version.text}`)) return [];
  const sites = [{ ...site, template: `v${site.template}`, postRelease: site.postRelease ?? site.template }];
  return [
    { kind: 'spelling', description: 'has a "v" in releases', place, hits: [last], effect: { dropped: [site], sites } },
  ];
}

/** A lock file's entry stays if it is out of date, and the last release passed it by as well. */
export async function stillLockRule({ pkg, last, project, textAt, isListed }: Past, site: Site): Promise<Rule[]> {
  const isCurrent = [pkg.current, last.version].some((version) => isSameVersion(site.text, version?.text));
  if (isCurrent || !isLockFile(site.path) || isListed(site.path) || site.text === '') return [];
  // The line above has the package's name.
  const lines =
    /.*\n?.*$/.exec(
      project.files
        .peek(site.path)
        .slice(Math.max(0, site.start - 200), site.end + 1)
        .replaceAll('\r', ''),
    )?.[0] ?? '';
  const isStill = (await textAt(last.tag.commit, site.path))?.replaceAll('\r', '').includes(lines);
  const description = 'stays, since it is out of date and the last release left it so';
  return [{ kind: 'stands still', description, place: site, hits: isStill ? [last] : [], effect: { dropped: [site] } }];
}

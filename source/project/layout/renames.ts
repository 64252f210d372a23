// Finds the packages whose tags still have an earlier name.
import type { FoundManifest } from '../../detectors/detector';
import type { GitReader } from '../../git/types';
import { isPlainPrefix, stemOf, tagFamilies, type TagFamily } from '../../releases/tag-format';
import { pluck } from '../../support/collections';
import { baseOf, dirOf, isWithin, joinPath, relativeTo } from '../../support/paths';
import { escapeRegExp } from '../../support/text';
import { compareNaturally } from '../../version/parts';
import { isIgnoredManifest } from '../ignored-manifests';
import type { PackageLayout } from '../project';
import type { LayoutInput, Rename } from './input';
import { familyFinder } from './tag-owners';

/** Each lookup starts git processes, so give up once this many have found nothing. */
const MAX_MISSES = 2;

/**
 * `paddle` was renamed to `oar` if `oar` has no tags, has the version of paddle's last tag, and is in paddle's old
 * folder or was moved from there.
 */
export async function findRenames(
  { checkout, files, manifests, tags }: LayoutInput,
  head: string,
): Promise<Map<string, Rename>> {
  const renames = new Map<string, Rename>();
  const members = manifests.filter(
    (manifest) =>
      manifest.dir !== '' &&
      manifest.name &&
      manifest.definition &&
      !manifest.tagFormat &&
      !isIgnoredManifest(manifest, checkout.cwd),
  );
  if (members.length === 0) return renames;
  const families = tagFamilies(tags);
  const stems = new Set(families.map(stemOf));
  const names = new Set(pluck(manifests, 'name'));
  const orphans = families.filter((family) => !isPlainPrefix(family.prefix) && !names.has(stemOf(family)));
  const familyFor = familyFinder(orphans);
  const untagged = members
    .filter(({ name = '' }) => !stems.has(name))
    .map((manifest) => ({ manifest, loose: familyFor(manifest.dir, [manifest.name]) }));
  const claimed = new Set(pluck(untagged, 'loose'));

  let misses = 0;
  for (const { manifest, loose } of untagged) {
    // Where no package is tagged by its exact name, tags such as `cli-v1.2.0` are named after folders on purpose.
    if (loose && !loose.prefix.endsWith('@') && untagged.length === members.length) continue;
    const atVersion = orphans.filter(
      (family) => !claimed.has(family) && lastTag(family)?.versionText === manifest.definition?.text,
    );
    for (const family of loose ? [loose] : atVersion) {
      if (misses >= MAX_MISSES || renames.has(manifest.dir)) break;
      const dir = await formerDir(
        checkout.repository.reader,
        manifest,
        files.peek(manifest.path),
        family,
        head,
        !loose,
      );
      if (dir === undefined) misses++;
      else {
        renames.set(manifest.dir, { family, dir });
        claimed.add(family);
      }
    }
  }
  return renames;
}

/** Tags that were made in the same second have no order by date. */
function lastTag({ tags }: TagFamily): TagFamily['tags'][number] | undefined {
  const newest = tags.filter(({ date }) => date.getTime() === tags[0]?.date.getTime());
  return newest.sort((a, b) => compareNaturally(b.versionText, a.versionText))[0];
}

/** Whether the text of a manifest, in whatever format, gives its package this name. */
export function declaresName(text: string, name: string): boolean {
  const lead = String.raw`\bname["']?\s*[:=]\s*["']?|<(?:artifactId|PackageId)>|\bmodule\s+\S*?\b`;
  return new RegExp(String.raw`(?:${lead})${escapeRegExp(name)}(?![\w./-])`).test(text);
}

async function formerDir(
  reader: GitReader,
  { path, dir, name = '' }: FoundManifest,
  text: string,
  family: TagFamily,
  head: string,
  mayHaveMoved: boolean,
): Promise<string | undefined> {
  const [oldName, commit = head] = [stemOf(family), lastTag(family)?.commit];
  const isOldManifest = (old: string): boolean => declaresName(old, oldName) && !declaresName(old, name);
  const [entry] = await reader.treeEntries(commit, [path]);
  if (entry) return isOldManifest(String((await reader.readBlobs([entry.oid]))[0])) ? dir : undefined;
  if (!mayHaveMoved) return undefined;

  const changes = await reader.changes(commit, head);
  const gone = changes.flatMap(({ path: other, before, after }) =>
    before && !after && baseOf(other) === baseOf(path) ? { dir: dirOf(other), oid: before.oid } : [],
  );
  const texts = (await reader.readBlobs(pluck(gone, 'oid'))).map(String);
  const added = new Map(changes.filter(({ before }) => !before).map((change) => [change.path, change.after?.oid]));
  // A package that was deleted may have the version of a new one by chance, so something else must have moved too.
  const sharesFile = (from: string): boolean =>
    changes.some(
      ({ path: other, before, after }) =>
        before &&
        !after &&
        isWithin(from, other) &&
        !/licen[cs]e|config|(^|\/)\./i.test(relativeTo(from, other)) &&
        added.get(joinPath(dir, relativeTo(from, other))) === before.oid,
    );
  return gone.find((candidate, index) => {
    const old = texts[index] ?? '';
    return isOldManifest(old) && (sharesFile(candidate.dir) || old.replace(oldName, () => name) === text);
  })?.dir;
}

/** A renamed package is tagged by its new name. Its old tags, and changes in its old folder, still count. */
export function withFormerName(layout: PackageLayout, rename: Rename | undefined): PackageLayout {
  if (!rename || layout.isMain) return layout;
  const { family, dir } = rename;
  return {
    ...layout,
    tagFormat: `\${name}${family.format.slice(stemOf(family).length)}`,
    formerTagFormat: family.format,
    watch: dir === layout.dir ? layout.watch : [...layout.watch, dir],
  };
}

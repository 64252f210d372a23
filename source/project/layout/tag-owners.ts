// Decides which package each family of tags belongs to.
import type { FoundManifest } from '../../detectors/detector';
import { batchedTexts } from '../../git/old-texts';
import { RECENT } from '../../releases/release';
import { isPlainPrefix, leadingFamily, stemOf, tagFamilies, YEAR, type TagFamily } from '../../releases/tag-format';
import { groupBy, isDefined, pluck } from '../../support/collections';
import { baseOf } from '../../support/paths';
import { compareNaturally } from '../../version/parts';
import { versionCounter } from '../version-in-file';
import type { LayoutInput } from './input';
import { keyOf, versionOf } from './manifest-versions';
import { taggedFolders } from './tagged-folders';

/** The manifests in one folder, and what sets them apart from the rest. */
export interface Folder {
  dir: string;
  own: FoundManifest[];
  lead: FoundManifest;
  /** The tags that are named after it. */
  family?: TagFamily;
  demandedFormat?: string;
}

/** Finds the family of tags that is named after a package. */
export function familyFinder(
  families: readonly TagFamily[],
): (dir: string, names: readonly (string | undefined)[]) => TagFamily | undefined {
  const byStem = groupBy(families, stemOf);
  return (dir, names) => {
    const stems = [...names, ...names.map((name) => name && baseOf(name)), dir, baseOf(dir)].filter(Boolean);
    return stems.map((stem) => byStem.get(stem ?? '')?.[0]).find(isDefined);
  };
}

function foldersOf(
  candidates: readonly FoundManifest[],
  families: readonly TagFamily[],
  renames: LayoutInput['renames'],
): Folder[] {
  const familyFor = familyFinder(families);
  return [...groupBy(candidates, ({ dir }) => dir)].map(([dir, own]): Folder => {
    if (dir === '') return { dir, own, lead: own[0] };
    const former = renames?.get(dir)?.family.prefix;
    const family =
      former === undefined ? familyFor(dir, pluck(own, 'name')) : families.find(({ prefix }) => prefix === former);
    return { dir, own, lead: own[0], family, demandedFormat: own.find(({ tagFormat }) => tagFormat)?.tagFormat };
  });
}

/**
 * A package's tags are those that have its version, whatever they are called. So `oar@0.9.0` is replaced by the
 * repository's own v1.1.0, or by a nickname such as `paddle/v1.1.0`, if that tag is newer and came with the version.
 */
async function withCurrentFamilies(
  named: readonly Folder[],
  families: readonly TagFamily[],
  { checkout, files }: LayoutInput,
): Promise<Folder[]> {
  const claimed = new Set(pluck(named, 'family'));
  const free = families.filter((family) => !claimed.has(family));
  if (free.length === 0 || free.length === families.length) return [...named];
  const root = named.find(({ dir }) => dir === '')?.lead;
  const rootNames = named.flatMap(({ dir, own }) => (dir === '' ? own.map(({ name = '' }) => baseOf(name)) : []));
  const isShared = (family: TagFamily): boolean =>
    isPlainPrefix(family.prefix) || rootNames.includes(baseOf(stemOf(family)));
  const textAt = batchedTexts(checkout.repository.reader);

  const current = named.map(async (folder): Promise<Folder> => {
    const { dir, lead, family, demandedFormat } = folder;
    const { definition } = lead;
    const hasVersion = ({ versionText }: TagFamily['tags'][number]): boolean =>
      keyOf(versionText, lead) === versionOf(lead);
    if (dir === '' || !definition || (demandedFormat && !family) || family?.tags.some(hasVersion)) return folder;
    const since = family?.tags[0]?.date ?? new Date(0);
    const hasRootVersion = root?.definition !== undefined && versionOf(lead) === versionOf(root);
    if (hasRootVersion && (free[0]?.tags[0]?.date ?? since) > since) return { ...folder, family: undefined };

    const countIn = versionCounter(files, definition);
    for (const other of free.filter((one) => family ?? !isShared(one))) {
      const tags = other.tags.toSorted((a, b) => compareNaturally(b.versionText, a.versionText));
      const at = tags.findIndex(hasVersion);
      const [tag, before] = [tags[at], tags[at + 1]];
      if (!tag || tag.date < since) continue;
      const [then, earlier] = await Promise.all(
        [tag, before].map(async (one) => one && textAt(one.commit, definition.path)),
      );
      // A single tag may have the version by chance, and a removed package's tag may well have that of a new one.
      const cameWithIt =
        countIn(then, definition.text) > 0 &&
        (before ? countIn(earlier, before.versionText) > 0 || (family && earlier === undefined) : family);
      if (cameWithIt) return { ...folder, family: isShared(other) ? undefined : other };
    }
    return folder;
  });
  const folders = await Promise.all(current);
  // Tags that several folders follow are those of the repository as a whole.
  const followers = groupBy(folders, ({ family }) => family);
  return folders.map((folder) =>
    !claimed.has(folder.family) && (followers.get(folder.family)?.length ?? 0) > 1
      ? { ...folder, family: undefined }
      : folder,
  );
}

/**
 * Whether the project was split up and left these tags (`v1.4.0`) behind: no manifest uses them any more, and the
 * packages have at least `RECENT` tags of their own (`oar@2.0.0`) that are over three months newer.
 */
function isRetired({ tags: [newest] }: TagFamily, claimed: readonly TagFamily[], folders: readonly Folder[]): boolean {
  const hasOwner = folders.some(({ dir, lead, family }) =>
    dir === '' ? !lead.isPrivate : !family && versionOf(lead) === keyOf(newest?.versionText),
  );
  const since = (newest?.date.getTime() ?? 0) + YEAR / 4;
  return !hasOwner && claimed.flatMap(({ tags }) => tags).filter(({ date }) => date.getTime() > since).length >= RECENT;
}

export interface TagOwners {
  folders: Folder[];
  /** The folders that are packages by their tags alone. */
  tagged: Map<string, TagFamily>;
  /** The tags of the main package. */
  mainFamily?: TagFamily;
  /** Whether any folder has tags of its own. */
  hasOwnTags: boolean;
}

/** `considered` are the manifests that may be packages. */
export async function findTagOwners(input: LayoutInput, considered: readonly FoundManifest[]): Promise<TagOwners> {
  const { checkout, files, tags, renames } = input;
  const families = tagFamilies(tags);
  const atRoot = considered.filter(({ dir }) => dir === '');
  const named = foldersOf(considered, families, renames);
  const folders = await withCurrentFamilies(named, families, input);
  const everUsed = new Set(pluck(named, 'family'));
  const claimed = new Set(folders.flatMap(({ family }) => family ?? []));
  // Beside `oar@1.2.0`, and with no package at the root, `paddle@1.0.0` is the tag of a package that is gone.
  const isLeftover = (family: TagFamily): boolean =>
    stemOf(family) !== '' &&
    atRoot.every(({ isPrivate, name }) => isPrivate && baseOf(name ?? '') !== baseOf(stemOf(family))) &&
    family.prefix.endsWith('@') &&
    [...claimed].some(({ prefix }) => prefix.endsWith('@'));
  const tagged = taggedFolders(
    families.filter((family) => !claimed.has(family)),
    { checkout, files, tags },
    considered,
  );
  for (const family of tagged.values()) claimed.add(family);
  const leading = leadingFamily(
    families.filter((family) => !claimed.has(family) && !everUsed.has(family) && !isLeftover(family)),
    (family) =>
      isPlainPrefix(family.prefix) || atRoot.some(({ name }) => name && baseOf(name) === baseOf(stemOf(family))),
    atRoot[0]?.definition?.text,
  );
  const mainFamily = leading && !isRetired(leading, [...claimed], folders) ? leading : undefined;
  return { folders, tagged, mainFamily, hasOwnTags: claimed.size > 0 };
}

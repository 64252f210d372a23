// Decides whose each family of tags is.
import type { FoundManifest } from '../../detectors/detector';
import { RECENT } from '../../releases/release';
import { isPlainPrefix, leadingFamily, stemOf, tagFamilies, YEAR, type TagFamily } from '../../releases/tag-format';
import { groupBy, isDefined, pluck } from '../../support/collections';
import { baseOf } from '../../support/paths';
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
  const root = candidates.find(({ dir, definition }) => dir === '' && definition);
  const named = [...groupBy(candidates, ({ dir }) => dir)].map(([dir, own]): Folder => {
    if (dir === '') return { dir, own, lead: own[0] };
    const former = renames?.get(dir)?.family.prefix;
    const family =
      former === undefined ? familyFor(dir, pluck(own, 'name')) : families.find(({ prefix }) => prefix === former);
    return { dir, own, lead: own[0], family, demandedFormat: own.find(({ tagFormat }) => tagFormat)?.tagFormat };
  });
  const claimed = new Set(pluck(named, 'family'));
  const lastSharedTagDate = families.find((family) => !claimed.has(family))?.tags[0]?.date;
  // Ignore a package's old tags (`oar@0.9.0`) if it now has the root's version and the shared tags are newer.
  const isReleasedWithRoot = ({ lead, family }: Folder): boolean => {
    const [newest] = family?.tags ?? [];
    if (!root || !newest || !lastSharedTagDate || versionOf(lead) !== versionOf(root)) return false;
    return newest.date < lastSharedTagDate && keyOf(newest.versionText) !== versionOf(lead);
  };
  return named.map((folder) => (isReleasedWithRoot(folder) ? { ...folder, family: undefined } : folder));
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

interface TagOwners {
  folders: Folder[];
  /** The folders that are packages by their tags alone. */
  tagged: Map<string, TagFamily>;
  /** The tags of the main package. */
  mainFamily?: TagFamily;
  /** Whether any folder has tags of its own. */
  hasOwnTags: boolean;
}

/** `considered` are the manifests that may be packages. */
export function findTagOwners(
  { checkout, files, tags, renames }: LayoutInput,
  considered: readonly FoundManifest[],
): TagOwners {
  const families = tagFamilies(tags);
  const atRoot = considered.filter(({ dir }) => dir === '');
  const folders = foldersOf(considered, families, renames);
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
    families.filter((family) => !claimed.has(family) && !isLeftover(family)),
    (family) =>
      isPlainPrefix(family.prefix) || atRoot.some(({ name }) => name && baseOf(name) === baseOf(stemOf(family))),
    atRoot[0]?.definition?.text,
  );
  const mainFamily = leading && !isRetired(leading, [...claimed], folders) ? leading : undefined;
  return { folders, tagged, mainFamily, hasOwnTags: claimed.size > 0 };
}

// Decides which manifests are released together, and under which tags.
import { basename } from 'node:path';
import type { FoundManifest } from '../../detectors/detector';
import { plainFile } from '../../detectors/plain-file';
import { recentVersions } from '../../releases/recent-versions';
import { DEFAULT_TAG_FORMAT, hasNamePlaceholder, isPlainPrefix, stemOf, tagFamilies } from '../../releases/tag-format';
import { mostCommon } from '../../support/collections';
import { ancestorsOf, baseOf, isWithin } from '../../support/paths';
import { versionKey } from '../../version/parts';
import { isIgnoredManifest, isPublicMember } from '../ignored-manifests';
import { placeOfVersion } from '../pins';
import type { PackageLayout } from '../project';
import type { LayoutInput } from './input';
import { atLastTag } from './last-tagged';
import { lagsBehind, parsedVersion, sameVersionAs, sortByAuthority, staleManifests } from './manifest-versions';
import { findMainFolder, whyIndependent, type Survey } from './rules';
import { findTagOwners, type TagOwners } from './tag-owners';

export const INDEPENDENT_TAG_FORMAT = '${name}@${version}';

export function nameOf(manifests: readonly FoundManifest[], dir: string, root: string): string {
  return manifests.find((manifest) => manifest.dir === dir && manifest.name)?.name ?? (baseOf(dir) || basename(root));
}

/** Leaves out examples and fixtures. A workspace member with its own tags is kept, even in templates/. */
function consideredManifests({ checkout, manifests, tags }: LayoutInput): FoundManifest[] {
  const stems = new Set(tagFamilies(tags).map(stemOf));
  const isTaggedMember = (manifest: FoundManifest): boolean =>
    isPublicMember(manifest) && stems.has(manifest.name ?? '');
  return sortByAuthority(
    manifests.filter((manifest) => !isIgnoredManifest(manifest, checkout.cwd) || isTaggedMember(manifest)),
  );
}

async function surveyOf(
  input: LayoutInput,
): Promise<Survey & Pick<TagOwners, 'folders' | 'tagged'> & { stale: Set<FoundManifest> }> {
  const { cwd, config, repository, otherTools } = input.checkout;
  const considered = consideredManifests(input);
  const { folders: all, tagged, mainFamily: leading, hasOwnTags } = await findTagOwners(input, considered);
  // Another tool's config may show that tags such as rel/oar/1.2.0 are one member's.
  const { isIndependent, packageSettings = {} } = otherTools?.leader ?? {};
  const isOfMember = Object.entries(packageSettings).some(
    ([key, { tagFormat }]) => key !== '.' && tagFormat === leading?.format,
  );
  const mainFamily = isIndependent && isOfMember && !isPlainPrefix(leading?.prefix ?? '') ? undefined : leading;
  const inFiles = considered.flatMap((manifest) => parsedVersion(manifest) ?? []);
  const recent = mainFamily ? await recentVersions(repository.reader, mainFamily, inFiles) : [];
  const inRoot = considered.filter(({ dir }) => dir === '');
  const stale = staleManifests(inRoot, recent, hasOwnTags);
  const atRoot = inRoot.filter((manifest) => !stale.has(manifest));
  const folders = all.flatMap((folder) =>
    folder.dir !== '' ? [folder] : atRoot[0] ? [{ ...folder, own: atRoot, lead: atRoot[0] }] : [],
  );
  const areIndependent = hasNamePlaceholder(config.tagFormat ?? '') || (!mainFamily && (isIndependent || hasOwnTags));
  const versioned = folders.filter(
    ({ dir, lead, family, demandedFormat }) =>
      lead.definition && !family && !demandedFormat && (dir === '' || !(areIndependent || lead.isSecondary)),
  );
  const { followed, unrelated } = await atLastTag(input, versioned, mainFamily, recent);
  const eligible = versioned.filter((folder) => !unrelated.includes(folder));
  return {
    followed,
    ...{ considered, atRoot, stale, folders, eligible, tagged, mainFamily, recent, hasOwnTags, areIndependent, cwd },
    isBareRoot: atRoot.every(({ isPrivate, workspace }) => isPrivate && workspace !== undefined),
    versionsPrivate: config.privatePackages !== undefined,
  };
}

export async function detectLayout(input: LayoutInput): Promise<PackageLayout[]> {
  const survey = await surveyOf(input);
  const { folders, eligible, mainFamily, recent, stale, atRoot } = survey;
  const { folder: mainFolder, reason = mainFamily ? 'the tags hold its version' : 'it is the repository itself' } =
    findMainFolder(survey) ?? {};
  const hasMainVersion = sameVersionAs(mainFolder?.lead, recent[0] && versionKey(recent[0]));
  const mayLag = input.checkout.config.moveMembers === 'changed';
  const isAtMainVersion = (manifest: FoundManifest): boolean =>
    hasMainVersion(manifest) || (mayLag && lagsBehind(manifest, mainFolder?.lead, mainFamily));
  const mainFolders = new Set(eligible.filter(({ lead }) => mainFolder && isAtMainVersion(lead)));
  const layoutOf = (dir: string, members: FoundManifest[], tagFormat: string, why: string): PackageLayout => ({
    name: nameOf(members, dir, input.checkout.repository.root),
    dir,
    manifests: members,
    tagFormat,
    isMain: false,
    reason: why,
    settings: {},
    settingsDir: dir,
    watch: [],
  });

  const independents = folders.flatMap((folder) => {
    const why = folder.dir !== '' && !mainFolders.has(folder) && whyIndependent(folder, survey, mainFolder);
    return why ? { ...folder, why } : [];
  });
  const siblingFormat = mostCommon(
    independents.flatMap(({ family }) => (family ? [`\${name}${family.format.slice(stemOf(family).length)}`] : [])),
  );
  const layouts = independents.map(({ dir, own, lead, family, demandedFormat, why }) => {
    const isAtVersion = sameVersionAs(lead);
    const members = own.filter((manifest) => !manifest.definition || isAtVersion(manifest));
    return layoutOf(dir, members, demandedFormat ?? family?.format ?? siblingFormat ?? INDEPENDENT_TAG_FORMAT, why);
  });
  for (const [dir, { format }] of survey.tagged)
    layouts.push(layoutOf(dir, [], format, 'tags are named after its folder'));

  const hasMain =
    layouts.length === 0 ||
    (mainFolder
      ? !(survey.isBareRoot && survey.areIndependent)
      : mainFamily !== undefined || atRoot.some(({ isPrivate }) => !isPrivate));
  if (!hasMain) return layouts;
  const independentManifests = new Set(layouts.flatMap((layout) => layout.manifests));
  const candidates = new Set(survey.considered);
  const definedAt = new Set([...mainFolders].map(({ lead }) => placeOfVersion(lead)));
  const members = [
    ...(mainFolder ? [mainFolder.lead] : []),
    ...input.manifests.filter((manifest) => {
      if (stale.has(manifest) || independentManifests.has(manifest) || manifest === mainFolder?.lead) return false;
      if (!manifest.definition) return manifest.dir === '' || manifest.dir === mainFolder?.dir;
      // A manifest that inherits the workspace's version is always a member, even in examples/.
      return definedAt.has(placeOfVersion(manifest)) || (candidates.has(manifest) && isAtMainVersion(manifest));
    }),
  ];
  const holdsAll = (folder: string): boolean => [...mainFolders].every((member) => isWithin(folder, member.dir));
  const dir = ancestorsOf(mainFolder?.dir ?? '').find(holdsAll) ?? '';
  const tagFormat = mainFamily?.format ?? members.find((member) => member.tagFormat)?.tagFormat ?? DEFAULT_TAG_FORMAT;
  const shared = mainFolders.size > 1 ? `, and ${mainFolders.size} folders have that version` : '';
  // A version file has no name, so beside go.mod the project is not called after a folder such as internal/version.
  const isNameless = mainFolder?.lead.ecosystem === plainFile.name && atRoot.length > 0;
  const name = nameOf(members, isNameless ? '' : dir, input.checkout.repository.root);
  return [{ ...layoutOf(dir, members, tagFormat, reason + shared), name, isMain: true }, ...layouts];
}

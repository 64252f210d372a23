// Decides which manifests are released together, and under which tags.
import { basename } from 'node:path';
import type { FoundManifest } from '../../detectors/detector';
import { plainFile } from '../../detectors/plain-file';
import { recentVersions } from '../../releases/recent-versions';
import { RECENT } from '../../releases/release';
import { DEFAULT_TAG_FORMAT, hasNamePlaceholder, stemOf, tagFamilies, type TagFamily } from '../../releases/tag-format';
import { isDefined, mostCommon } from '../../support/collections';
import { ancestorsOf, baseOf, isWithin } from '../../support/paths';
import { parseAny } from '../../version/detect-scheme';
import { versionKey } from '../../version/parts';
import { PLACEHOLDER_VERSION } from '../package-version';
import { isIgnoredManifest, isPublicMember } from '../path-kind';
import { placeOfVersion } from '../pins';
import type { PackageLayout } from '../project';
import type { LayoutInput } from './input';
import { releasesAbove, sameVersionAs, sortByAuthority, staleManifests, versionOf } from './manifest-versions';
import { findTagOwners } from './tag-owners';

export const INDEPENDENT_TAG_FORMAT = '${name}@${version}';

export function nameOf(manifests: readonly FoundManifest[], dir: string, root: string): string {
  return manifests.find((manifest) => manifest.dir === dir && manifest.name)?.name ?? (baseOf(dir) || basename(root));
}

/**
 * services/api/.version beside the root's .version is a package. A nested VERSION may be that of a copied library, so
 * once the project has releases, it counts only in a folder such as services/.
 */
function isNestedVersionFile(
  { path, dir, ecosystem }: FoundManifest,
  main: FoundManifest | undefined,
  mainFamily: TagFamily | undefined,
): boolean {
  if (ecosystem !== plainFile.name || !main || main.path !== baseOf(path)) return false;
  return main.path === '.version' || !mainFamily || /^(services|packages|apps|modules|components|plugins)\//.test(dir);
}

const isOnlyMember = ({ dir, workspace }: FoundManifest, manifests: readonly FoundManifest[]): boolean =>
  workspace === dir && !manifests.some((other) => other.workspace === workspace && other.dir !== dir);

/** Leaves out examples and fixtures. But tags of its own make a package of a member even in templates/. */
function consideredManifests({ checkout, manifests, tags }: LayoutInput): FoundManifest[] {
  const stems = new Set(tagFamilies(tags).map(stemOf));
  const isTaggedMember = (manifest: FoundManifest): boolean =>
    isPublicMember(manifest) && stems.has(manifest.name ?? '');
  return sortByAuthority(
    manifests.filter((manifest) => !isIgnoredManifest(manifest, checkout.cwd) || isTaggedMember(manifest)),
  );
}

export async function detectLayout(input: LayoutInput): Promise<PackageLayout[]> {
  const { checkout, files, manifests: all } = input;
  const { cwd, config, repository } = checkout;
  const considered = consideredManifests(input);
  const atRoot = considered.filter(({ dir }) => dir === '');
  const { folders: allFolders, tagged, mainFamily, hasOwnTags } = findTagOwners(input, considered);
  const inFiles = considered.flatMap(
    ({ definition, scheme }) => (definition && parseAny(definition.text, scheme)) ?? [],
  );
  const recent = mainFamily ? await recentVersions(repository.reader, mainFamily, inFiles) : [];
  const stale = staleManifests(atRoot, recent);
  const manifests = all.filter((manifest) => !stale.has(manifest));
  const candidates = new Set(considered);
  const rootManifests = atRoot.filter((manifest) => !stale.has(manifest));
  const folders = allFolders.flatMap((folder) =>
    folder.dir !== '' ? [folder] : rootManifests[0] ? [{ ...folder, own: rootManifests, lead: rootManifests[0] }] : [],
  );
  const areIndependent =
    hasNamePlaceholder(config.tagFormat ?? '') ||
    (!mainFamily && (files.isTracked('.changeset/config.json') || hasOwnTags));

  const eligible = folders.filter(
    ({ dir, lead, family, demandedFormat }) =>
      lead.definition && !family && !demandedFormat && (dir === '' || !(areIndependent || lead.isSecondary)),
  );
  const recentTags = recent.map(versionKey);
  // The root has no package of its own: at most a private workspace manifest, as in a pnpm monorepo.
  const isBareRoot = rootManifests.every(({ isPrivate, workspace }) => isPrivate && workspace !== undefined);
  const publicFolders = eligible.filter(({ lead }) => !lead.isPrivate);
  const published = publicFolders.filter(({ lead }) => releasesAbove(lead, recent) < RECENT);
  const hasOneVersion = new Set(published.map(({ lead }) => versionOf(lead))).size === 1;
  // If all members stay at 0.0.0 while the project has tags, the build gives them the tag's version.
  const followTags =
    mainFamily &&
    !hasOwnTags &&
    publicFolders.every(({ lead }) => PLACEHOLDER_VERSION.test(lead.definition?.text ?? ''));
  const mainFolder =
    eligible.find(({ dir }) => dir === '' && !isBareRoot) ??
    recentTags.map((key) => eligible.find(({ lead }) => versionOf(lead) === key)).find(isDefined) ??
    (isBareRoot && hasOneVersion ? published[0] : undefined) ??
    (isBareRoot && followTags ? publicFolders[0] : undefined) ??
    (eligible.length === 1 && isBareRoot && !mainFamily && !areIndependent ? eligible[0] : undefined);
  const isAtMainVersion = sameVersionAs(mainFolder?.lead, recentTags[0]);
  const mainFolders = new Set(eligible.filter(({ lead }) => mainFolder && isAtMainVersion(lead)));

  const independents = folders.filter((folder) => {
    const { dir, lead, family, demandedFormat } = folder;
    if (dir === '' || mainFolders.has(folder)) return false;
    // A Gradle build is a workspace even with one project, as in the android/ folder of a Flutter plugin.
    const isMember = lead.workspace !== undefined && (!mainFolder || !isOnlyMember(lead, considered));
    const isPublishable =
      (!lead.isPrivate || (areIndependent && config.privatePackages !== undefined)) &&
      (isMember || (!mainFolder && rootManifests.length === 0 && !mainFamily));
    return (
      Boolean(family ?? demandedFormat) ||
      (lead.definition !== undefined &&
        !lead.isSecondary &&
        (isPublishable || isWithin(dir, cwd) || isNestedVersionFile(lead, mainFolder?.lead, mainFamily)))
    );
  });
  const layoutOf = (dir: string, members: FoundManifest[], tagFormat: string, isMain: boolean): PackageLayout => ({
    name: nameOf(members, dir, repository.root),
    dir,
    manifests: members,
    tagFormat,
    isMain,
    settings: {},
    settingsDir: dir,
    watch: [],
  });
  const siblingFormat = mostCommon(
    independents.flatMap(({ family }) => (family ? [`\${name}${family.format.slice(stemOf(family).length)}`] : [])),
  );
  const layouts = independents.map(({ dir, own, lead, family, demandedFormat }) => {
    const isAtVersion = sameVersionAs(lead);
    const members = own.filter((manifest) => !manifest.definition || isAtVersion(manifest));
    return layoutOf(dir, members, demandedFormat ?? family?.format ?? siblingFormat ?? INDEPENDENT_TAG_FORMAT, false);
  });

  for (const [dir, { format }] of tagged) layouts.push(layoutOf(dir, [], format, false));

  const hasMain =
    layouts.length === 0 ||
    (mainFolder
      ? !(isBareRoot && areIndependent)
      : mainFamily !== undefined || rootManifests.some(({ isPrivate }) => !isPrivate));
  if (!hasMain) return layouts;
  const independentManifests = new Set(layouts.flatMap((layout) => layout.manifests));
  const definedAt = new Set([...mainFolders].map(({ lead }) => placeOfVersion(lead)));
  const members = [
    ...(mainFolder ? [mainFolder.lead] : []),
    ...manifests.filter((manifest) => {
      if (independentManifests.has(manifest) || manifest === mainFolder?.lead) return false;
      if (!manifest.definition) return manifest.dir === '' || manifest.dir === mainFolder?.dir;
      // A manifest that inherits the workspace's version is always a member, even in examples/.
      return definedAt.has(placeOfVersion(manifest)) || (candidates.has(manifest) && isAtMainVersion(manifest));
    }),
  ];
  const holdsAll = (folder: string): boolean => [...mainFolders].every((member) => isWithin(folder, member.dir));
  const dir = ancestorsOf(mainFolder?.dir ?? '').find(holdsAll) ?? '';
  const tagFormat = mainFamily?.format ?? members.find((member) => member.tagFormat)?.tagFormat ?? DEFAULT_TAG_FORMAT;
  return [layoutOf(dir, members, tagFormat, true), ...layouts];
}

// Decides which manifests are released together, and under which tags.
import { basename } from 'node:path';
import type { FoundManifest } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import type { Tag } from '../git/types';
import {
  DEFAULT_TAG_FORMAT,
  isPlainPrefix,
  leadingFamily,
  namesPackage,
  tagFamilies,
  type TagFamily,
} from '../history/tag-format';
import { groupBy, isDefined, mostCommon } from '../support/collections';
import { ancestorsOf, baseOf, isWithin } from '../support/paths';
import { parseAny } from '../version/detect-scheme';
import { versionKey } from '../version/parts';
import { isAside } from './aside';
import type { PackageLayout, Workplace } from './project';

export interface LayoutInput {
  workplace: Workplace;
  files: ProjectFiles;
  manifests: readonly FoundManifest[];
  tags: readonly Tag[];
}

export const INDEPENDENT_TAG_FORMAT = '${name}@${version}';

function keyOf(text: string | undefined, manifest?: FoundManifest): string | undefined {
  const version = text === undefined ? undefined : parseAny(text, manifest?.scheme);
  return version ? versionKey(version) : text;
}

const versionOf = (manifest: FoundManifest): string | undefined => keyOf(manifest.definition?.text, manifest);
const stemOf = ({ prefix }: TagFamily): string => prefix.replace(/[@/_-]?v?$/, '');

/** The manifest that decides the version comes first. */
export function byAuthority(manifests: readonly FoundManifest[]): FoundManifest[] {
  const rank = (manifest: FoundManifest): number => (manifest.definition ? 0 : 2) + (manifest.isSecondary ? 1 : 0);
  return manifests.toSorted((a, b) => rank(a) - rank(b));
}

export function nameOf(manifests: readonly FoundManifest[], dir: string, root: string): string {
  return manifests.find((manifest) => manifest.dir === dir && manifest.name)?.name ?? (baseOf(dir) || basename(root));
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

export function detectLayout({ workplace, files, manifests, tags }: LayoutInput): PackageLayout[] {
  const { cwd, config, repository } = workplace;
  const families = tagFamilies(tags);
  const familyFor = familyFinder(families);
  const candidates = byAuthority(manifests.filter(({ path }) => !isAside(path, cwd)));
  const folders = [...groupBy(candidates, ({ dir }) => dir)].map(([dir, own]) => ({
    dir,
    own,
    lead: own[0],
    family:
      dir === ''
        ? undefined
        : familyFor(
            dir,
            own.map(({ name }) => name),
          ),
    demandedFormat: dir === '' ? undefined : own.find(({ tagFormat }) => tagFormat)?.tagFormat,
  }));
  const claimed = new Set(folders.map(({ family }) => family));
  const mainFamily = leadingFamily(
    families.filter((family) => !claimed.has(family)),
    (family) =>
      isPlainPrefix(family.prefix) ||
      candidates.some(({ dir, name }) => dir === '' && name && baseOf(name) === baseOf(stemOf(family))),
  );
  const areIndependent =
    namesPackage(config.tagFormat ?? '') ||
    (!mainFamily && (files.isTracked('.changeset/config.json') || claimed.size > 1));

  const free = folders.filter(
    ({ dir, lead, family, demandedFormat }) =>
      lead.definition && !family && !demandedFormat && (dir === '' || !(areIndependent || lead.isSecondary)),
  );
  const tagged = new Set(mainFamily?.tags.slice(0, 3).map(({ versionText }) => keyOf(versionText)));
  const rootManifests = folders.find(({ dir }) => dir === '')?.own ?? [];
  const isShell = rootManifests.every(({ isPrivate, workspace }) => isPrivate && workspace !== undefined);
  const published = free.filter(({ lead }) => !lead.isPrivate);
  const hasOneVersion = new Set(published.map(({ lead }) => versionOf(lead))).size === 1;
  const mainFolder =
    free.find(({ dir }) => dir === '' && !isShell) ??
    free.find(({ lead }) => tagged.has(versionOf(lead))) ??
    (isShell && hasOneVersion ? published[0] : undefined) ??
    (free.length === 1 && isShell && !mainFamily && !areIndependent ? free[0] : undefined);
  const mainVersion = mainFolder && versionOf(mainFolder.lead);
  const together = free.filter(({ lead }) => mainFolder && versionOf(lead) === mainVersion);

  const independents = folders.filter((folder) => {
    const { dir, lead, family, demandedFormat } = folder;
    if (dir === '' || together.includes(folder)) return false;
    const isRelease =
      !lead.isPrivate && (lead.workspace !== undefined || (!mainFolder && rootManifests.length === 0 && !mainFamily));
    return (
      Boolean(family ?? demandedFormat) ||
      (lead.definition !== undefined && !lead.isSecondary && (isRelease || isWithin(dir, cwd)))
    );
  });
  const siblingFormat = mostCommon(
    independents.flatMap(({ family }) => (family ? [`\${name}${family.format.slice(stemOf(family).length)}`] : [])),
  );
  const layouts = independents.map(({ dir, own, lead, family, demandedFormat }): PackageLayout => {
    const members = own.filter((manifest) => !manifest.definition || versionOf(manifest) === versionOf(lead));
    const tagFormat = demandedFormat ?? family?.format ?? siblingFormat ?? INDEPENDENT_TAG_FORMAT;
    return {
      name: nameOf(members, dir, repository.root),
      dir,
      manifests: members,
      tagFormat,
      isMain: false,
      settings: {},
      settingsDir: dir,
      watch: [],
    };
  });

  const hasMain =
    layouts.length === 0 || (mainFolder ? !(isShell && areIndependent) : mainFamily !== undefined || !isShell);
  if (!hasMain) return layouts;
  const apart = new Set(layouts.flatMap((layout) => layout.manifests));
  const definedAt = new Set(together.map(({ lead }) => `${lead.definition?.path}:${lead.definition?.start}`));
  const members = [
    ...(mainFolder ? [mainFolder.lead] : []),
    ...manifests.filter((manifest) => {
      if (apart.has(manifest) || manifest === mainFolder?.lead) return false;
      if (!manifest.definition) return manifest.dir === '' || manifest.dir === mainFolder?.dir;
      // An example that inherits the workspace's version has no choice but to follow.
      return (
        definedAt.has(`${manifest.definition.path}:${manifest.definition.start}`) ||
        (candidates.includes(manifest) && versionOf(manifest) === mainVersion)
      );
    }),
  ];
  const dir =
    ancestorsOf(mainFolder?.dir ?? '').find((folder) => together.every((member) => isWithin(folder, member.dir))) ?? '';
  const tagFormat = mainFamily?.format ?? members.find((member) => member.tagFormat)?.tagFormat ?? DEFAULT_TAG_FORMAT;
  return [
    {
      name: nameOf(members, dir, repository.root),
      dir,
      manifests: members,
      tagFormat,
      isMain: true,
      settings: {},
      settingsDir: dir,
      watch: [],
    },
    ...layouts,
  ];
}

// The rules that decide which folders are packages. They are tried in order, and `explain` shows the one that decided.

import type { FoundManifest } from '../../detectors/detector';
import { plainFile } from '../../detectors/plain-file';
import { RECENT } from '../../releases/release';
import type { TagFamily } from '../../releases/tag-format';
import { isDefined, sole } from '../../support/collections';
import { isModuleFolder } from '../../support/path-kind';
import { baseOf, isWithin } from '../../support/paths';
import { versionKey } from '../../version/parts';
import type { Version } from '../../version/scheme';
import { PLACEHOLDER_VERSION } from '../package-version';
import { releasesAbove, versionOf } from './manifest-versions';
import type { Folder } from './tag-owners';

/** What the manifests and the tags show. */
export interface Survey {
  /** The manifests that may be packages, and those of them at the root that releases still bump. */
  considered: FoundManifest[];
  atRoot: FoundManifest[];
  /** The folders with a version that could be the main package's. */
  eligible: Folder[];
  /** Those whose version file had the last tag's version then. */
  followed: Folder[];
  mainFamily?: TagFamily;
  /** The versions of its latest tags, newest first. */
  recent: Version[];
  /** The root has no package of its own: at most a private workspace manifest, as in a pnpm monorepo. */
  isBareRoot: boolean;
  hasOwnTags: boolean;
  /** Tags or the config show that each package has a version of its own. */
  areIndependent: boolean;
  versionsPrivate: boolean;
  cwd: string;
}

const publicIn = ({ eligible }: Survey): Folder[] => eligible.filter(({ lead }) => !lead.isPrivate);

const MAIN_RULES: [reason: string, pick: (survey: Survey) => Folder | undefined][] = [
  ['its manifest is at the root', ({ eligible, isBareRoot }) => eligible.find(({ dir }) => dir === '' && !isBareRoot)],
  [
    'it has the version of a recent tag',
    ({ eligible, recent }) =>
      recent.map((version) => eligible.find(({ lead }) => versionOf(lead) === versionKey(version))).find(isDefined),
  ],
  ['it had the version of the last tag then', ({ followed }) => sole(followed)],
  [
    'all that is published has one version',
    (survey) => {
      const published = publicIn(survey).filter(({ lead }) => releasesAbove(lead, survey.recent) < RECENT);
      // Services that have only a version file all start at 0.1.0. That does not mean that they share a version.
      const areServices =
        !survey.mainFamily &&
        published.length > 1 &&
        published.every(({ dir, lead }) => lead.ecosystem === plainFile.name && isModuleFolder(dir));
      const hasOneVersion = new Set(published.map(({ lead }) => versionOf(lead))).size === 1;
      return survey.isBareRoot && hasOneVersion && !areServices ? published[0] : undefined;
    },
  ],
  [
    'its members stay at 0.0.0, so the tags give them their version',
    (survey) => {
      const arePlaceholders = publicIn(survey).every(({ lead }) =>
        PLACEHOLDER_VERSION.test(lead.definition?.text ?? ''),
      );
      return survey.isBareRoot && survey.mainFamily && !survey.hasOwnTags && arePlaceholders
        ? publicIn(survey)[0]
        : undefined;
    },
  ],
  [
    'it has the only version in the repository',
    ({ eligible, isBareRoot, mainFamily, areIndependent }) =>
      isBareRoot && !mainFamily && !areIndependent ? sole(eligible) : undefined,
  ],
];

/** The folder whose manifest has the version of the repository as a whole. */
export function findMainFolder(survey: Survey): { folder: Folder; reason: string } | undefined {
  for (const [reason, pick] of MAIN_RULES) {
    const folder = pick(survey);
    if (folder) return { folder, reason };
  }
  return undefined;
}

const hasVersion = ({ lead }: Folder): boolean => lead.definition !== undefined && !lead.isSecondary;

const isReleasable = (folder: Folder, { versionsPrivate }: Survey): boolean =>
  hasVersion(folder) && (!folder.lead.isPrivate || (versionsPrivate && folder.lead.workspace !== undefined));

const INDEPENDENT_RULES: [reason: string, applies: (folder: Folder, survey: Survey, main?: Folder) => boolean][] = [
  ['its ecosystem gives it tags of its own', ({ demandedFormat }) => demandedFormat !== undefined],
  ['it has tags of its own', ({ family }) => family !== undefined],
  [
    'it is a member of the workspace, with a version of its own',
    (folder, survey, main) =>
      isReleasable(folder, survey) &&
      folder.lead.workspace !== undefined &&
      // A Gradle build is a workspace even with one project, as in the android/ folder of a Flutter plugin.
      (!main || !isOnlyMember(folder.lead, survey.considered)),
  ],
  [
    'it has a version, and the repository as a whole has none',
    (folder, survey, main) => isReleasable(folder, survey) && !main && survey.atRoot.length === 0 && !survey.mainFamily,
  ],
  ['the command runs in its folder', (folder, { cwd }) => hasVersion(folder) && isWithin(folder.dir, cwd)],
  [
    'it has a version file like that of the root',
    (folder, { mainFamily }, main) => hasVersion(folder) && isNestedVersionFile(folder.lead, main?.lead, mainFamily),
  ],
];

/** Why a folder that does not move with the main package is a package of its own. Undefined if it is not one. */
export function whyIndependent(folder: Folder, survey: Survey, main: Folder | undefined): string | undefined {
  return INDEPENDENT_RULES.find(([, applies]) => applies(folder, survey, main))?.[0];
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
  return main.path === '.version' || !mainFamily || isModuleFolder(dir);
}

const isOnlyMember = ({ dir, workspace }: FoundManifest, manifests: readonly FoundManifest[]): boolean =>
  workspace === dir && !manifests.some((other) => other.workspace === workspace && other.dir !== dir);

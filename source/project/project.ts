import type { EntryContent } from '../changelog/list-formats';
import type { LoadedConfig } from '../config/load';
import type { Config, PackageSettings, VersioningConfig } from '../config/schema';
import type { Detector, FoundManifest, Pin, VersionSite } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import type { FileStatus, Repository, Tag } from '../git/types';
import type { Base } from '../releases/base';
import type { BranchKind } from '../releases/branch-kind';
import type { Release } from '../releases/release';
import type { Problem, Warning } from '../support/problem';
import type { Scheme, Version } from '../version/scheme';

export interface ProjectOptions {
  /** Default: the process's working folder. */
  cwd?: string;
  /** Default: the process's environment. */
  env?: NodeJS.ProcessEnv;
  /** A config file to use instead of the project's. */
  configFile?: string;
  /** Settings that beat every config file, as flags do. */
  config?: Config;
  /** Detectors of your own. They come before the built-in ones. */
  detectors?: readonly Detector[];
  /** A version scheme of your own, for every package. */
  scheme?: Scheme;
  /** False skips configured hooks, extensions and npm's version scripts. */
  hooks?: boolean;
}

/** A repository and its config, before any of its files is read. */
export interface Checkout extends LoadedConfig {
  repository: Repository;
  /** The working folder, as a path of the repository. */
  cwd: string;
  options: ProjectOptions;
  /** Outside git, a folder with no manifest at all is a project too. */
  mayBeEmpty?: boolean;
  /** A version is named with --force, so one in the files that is invalid is overwritten. */
  replacesInvalid?: boolean;
  /** Whether the `exclude` key names a path. */
  isExcluded: (path: string) => boolean;
  /** The uncommitted changes. Git is asked once, so this is not for use after a write. */
  status: () => Promise<FileStatus[]>;
}

/** Manifests that move together, under one version and one tag. */
export interface PackageLayout {
  name: string;
  dir: string;
  /** The one that decides the version comes first. */
  manifests: FoundManifest[];
  tagFormat: string;
  /** The format that its tags had before the config gave it another. */
  replacedTagFormat?: string;
  /** The format of the tags from before it was renamed. */
  formerTagFormat?: string;
  /** The repository's main package, as opposed to one of a monorepo's independent ones. */
  isMain: boolean;
  /** Why it is a package, with these manifests. */
  reason: string;
  settings: VersioningConfig;
  /** The folder that paths in `settings` start from. */
  settingsDir: string;
  /** Globs of paths outside its folder whose changes count for it. */
  watch: string[];
  /** What another tool's config says of it, with paths from our config's folder. All but `files` is in `settings` too. */
  toolSettings?: PackageSettings;
  /** About its entry in the config. */
  warnings?: Warning[];
}

/** A version site whose template has been decided. */
export interface Site extends VersionSite {
  template: string;
  /**
   * The text to find, if that differs from what is written. Set for a "files" entry with both `pattern` and `value`.
   */
  pattern?: string;
  /** The config lists it under "files". */
  isListed?: boolean;
}

export interface Package extends PackageLayout, Base {
  scheme: Scheme;
  /** From the definition, else from the last release. Absent before the first release. */
  current?: Version;
  /** Where the current version is written. Absent if it is only a tag. */
  definition?: VersionSite;
  sites: Site[];
  /** The keys that JSON files lack so far, and that a release adds. */
  newKeys?: { path: string; key: string }[];
  /** The version that its manifests have kept through the last releases. Like a placeholder, it is left alone. */
  keptVersion?: string;
  /** Every release tag, reachable or not, highest first. */
  releases: Release[];
  /** The tags in its format that its scheme cannot read. */
  unreadableTags: { tag: Tag; versionText: string }[];
  /** The requirements on it that resolve inside the repository, and that its current version meets. */
  pins: IncomingPin[];
  /** The leading numbers that this maintenance branch allows it. */
  range?: readonly number[];
  /** The config says that it is never released. */
  isIgnored?: boolean;
  /** A private package that gets new versions but no tags. */
  isUntagged?: boolean;
}

export interface IncomingPin extends Pin {
  from: FoundManifest;
  to: FoundManifest;
}

export interface Project extends Checkout {
  files: ProjectFiles;
  head: { commit: string; branch?: string };
  /** HEAD's branch, or in a detached CI checkout the one that the service names. */
  branch?: string;
  branchKind: BranchKind;
  tags: Tag[];
  /** The day of the release. */
  date: Date;
  packages: Package[];
  /** All that were detected, also those of no package. */
  manifests: FoundManifest[];
  /** The package that the working folder belongs to. Absent at the root of a monorepo that has no main package. */
  cwdPackage?: Package;
  /** What forbids a release. */
  problems: Problem[];
  /** These do not stop a release. */
  warnings: readonly Warning[];
}

/** The entry that a list gains in each release. */
export interface ListEntry {
  path: string;
  /** Where it goes. */
  start: number;

  reason: string;
  isStableOnly?: boolean;
  /** The versions that the list has already. */
  versions: string[];
  /** Earlier entries say what changed. */
  needsNotes?: boolean;
  write: (content: EntryContent) => string;
}

/** A rule that was learned, with its evidence. */
export interface LearnedRule {
  description: string;
  place?: { path: string; start: number };
  /** The releases that followed the rule, and the later ones that did not. */
  hits: Release[];
  misses?: Release[];
}

/** How the maintainers made a package's last releases. Messages are templates. */
export interface Conventions {
  /** The package's sites, plus its tracking lines, minus those of the manifests in `leftBehind`. */
  sites: Site[];
  /** Manifests that have the package's version only by chance, or skip this release. Pins on them stay too. */
  leftBehind?: FoundManifest[];
  /** Lock entries that stay, since the last releases left them behind. */
  leftEntries?: VersionSite[];
  commitMessage?: string;
  signsOff?: boolean;
  /** The lines that end the commit's message. */
  trailers?: string[];
  /** False for lightweight tags. */
  tagMessage?: string | false;
  postRelease?: string;
  postReleaseMessage?: string;
  /** The heading that the commit after a release puts back into the changelog. */
  postReleaseHeading?: string;
  entries?: ListEntry[];
  rules?: LearnedRule[];
  /** What a release leaves under the changelog's Unreleased heading, or false if the heading goes. */
  unreleased?: string | false;
  /** The files that the last releases changed, so that this one is expected to as well. */
  expectedFiles?: string[];
  /** The lines and manifests that hold the version but are not bumped, because history gives no reason to. */
  leftAlone?: { path: string; line?: number; text?: string; /** What would bump it. */ sites?: Site[] }[];
}

import type { ProjectFiles } from '../files/project-files';
import type { Span } from '../formats/span';
import type { Problem, Warning } from '../support/problem';
import type { Version } from '../version/scheme';
import type { SchemeName } from '../version/schemes';

/** A span in a file that holds a package's version, or something that goes with it. */
export interface VersionSite extends Span {
  path: string;
  /** The current text of the span. */
  text: string;
  /** Why it changes, for the preview: "lock entry of lantern". */
  reason: string;
  /** What to write, with placeholders. Default: the version, in the spelling of its manifest's scheme. */
  template?: string;
  /** What the commit that opens the next development version writes, or false to leave it. Default: `template`. */
  postRelease?: string | false;
  /** Bump it only for stable releases, or only for x.y.0 releases. */
  only?: 'stable' | 'minor';
  /** Changes the filled template, for values that no placeholder gives, such as the next build number. */
  adjust?: (text: string, version: Version, current: Version | undefined) => string;
}

/** A requirement before and after a release. */
export interface RangeMove {
  from: string;
  to: string;
}

export interface PinSite extends VersionSite {
  /**
   * For a copy that is spelled differently, as in deno.lock. It is given the move of every pin that shares the site.
   */
  write?: (moves: readonly [RangeMove, ...RangeMove[]]) => string;
}

/** A lock file's checksum over other files. */
export interface Checksum {
  site: VersionSite;
  /** The files that it covers. */
  paths: string[];
  /** Every value that it could have: versions of a tool compute it differently. */
  compute(textOf: (path: string) => string): string[];
  /** The command that refreshes it. Absent if the tool never checks it. */
  command?: string;
}

/** A manifest's requirement on what may be another package of this repository. */
export interface Pin {
  /** The package's folder, or its name if it is resolved within the workspace. */
  target: { dir: string } | { name: string };
  /** The version within the requirement (the `1.2.0` of `^1.2.0`), and its copies in lock files. With `range`, the whole range. */
  sites: PinSite[];
  /** The requirement as written, and how to write it for another version. `rewrite` gives undefined if that is unclear. */
  range?: { text: string; rewrite(version: string): string | undefined };
  /** Copies in lock files that say something else. */
  staleCopies?: VersionSite[];
  /**
   * When to update it even though the new version satisfies it: if it names the `current` version (the default),
   * `never`, or `together` with a release of the dependent. `lock` marks a lock entry, which is an exact version, not a
   * range.
   */
  moves?: 'current' | 'never' | 'together' | 'lock';
  /** For a requirement that is filled in on publishing: `workspace:^` was published as `^` and the current version. */
  acceptsAsPublished?(version: string, current: string): boolean;
  /** The tool takes the package from its folder even if the range is not met, and then fails. */
  isAlwaysLinked?: boolean;
  /** Set if the tool takes the package from a registry. Returns the command that updates the pin after publishing. */
  updateCommand?(version: string): string;
  /** Whether the requirement as it stands admits this version, given in the ecosystem's spelling. */
  accepts(version: string): boolean;
  /** Needed only to develop the package, so its users are not affected. */
  isDevelopment?: boolean;
  /** The package's users install it themselves, as with npm's `peerDependencies`. */
  isPeer?: boolean;
}

/** A value in a JSON, YAML or TOML file, such as an entry of a catalog or of `[workspace.dependencies]`. */
export interface InheritedValue {
  path: string;
  keys: string[];
}

/** What a detector knows of one package in one ecosystem. */
export interface Manifest {
  path: string;
  /** The package's folder. Default: the one that holds `path`. */
  dir?: string;
  name?: string;
  /** Where the version is defined, perhaps in another file. Absent if the version is only a tag. */
  definition?: VersionSite;
  /** Other places that follow the version: lock entries, a release date. */
  references?: VersionSite[];
  pins?: Pin[];
  /** The values that it inherits from a workspace file, and that end up in the published package. */
  inherited?: InheritedValue[];
  /** The files of its folder that it is published with, as patterns like those of .gitignore. */
  packaged?: string[];
  checksums?: Checksum[];
  /** It depends on packages but is not one itself, like a Gemfile. */
  isConsumer?: boolean;
  /** What a released tree should not hold, such as a dependency on a snapshot. */
  warnings?: (string | Warning)[];
  /** The spelling that the ecosystem demands. Absent if it takes any. */
  scheme?: SchemeName;
  /** The folder of the workspace that it is a member or the root of. */
  workspace?: string;
  /** Never published. */
  isPrivate?: boolean;
  /** It copies the package's version, as CITATION.cff does, and defines the version only if no other manifest does. */
  isSecondary?: boolean;
  /** Its version is the one that an app store shows, which need not be the one that the repository is tagged with. */
  mayBeUnrelated?: boolean;
  /** The tag format that the ecosystem demands, which makes it a package of its own. */
  tagFormat?: string;
  /** The major version that its name demands, as a Go module path that ends in /v2 does. */
  major?: number;
  /** Whether it says that this version was published and must not be used, as Go's `retract` does. */
  retracts?(version: Version): boolean;
  /** Its build metadata is a number that each release raises. */
  countsBuilds?: boolean;
  /** Shell commands that the ecosystem's own tool runs around a version change: npm's `version` scripts. */
  scripts?: { preversion?: string; version?: string; postversion?: string };
  /** Why the ecosystem would reject this version, if it would. */
  check?(version: Version, release?: { tag: string; last?: Version; earlier?: readonly Version[] }): Problem<string>[];
}

/** Finds the packages of one ecosystem. */
export interface Detector {
  /** The ecosystem, as shown to the user. Pins are resolved among the manifests of detectors with one name. */
  name: string;
  /** Matches the file name of a manifest. */
  manifests: RegExp;
  /** Undefined if the file turns out not to describe a package. */
  read(path: string, files: ProjectFiles): Promise<Manifest | undefined> | Manifest | undefined;
}

/** A manifest as `findManifests` returns it. */
export interface FoundManifest extends Manifest {
  ecosystem: string;
  dir: string;
}

// What the lock files of JavaScript's package managers have in common.
import type { Document } from '../files/project-files';
import type { DataNode } from '../formats/node';
import type { PinSite, VersionSite } from './detector';

/** One entry of a package.json that names another package. */
export interface Dependency {
  /** Such as `dependencies`. `overrides` also stands for Yarn's `resolutions` and `pnpm.overrides`. */
  field: string;
  key: string;
  /** The package that it stands for, which differs from the key for an alias. */
  name: string;
  /** As written, or as its catalog has it: `workspace:^1.2.0`. */
  specifier: string;
  /** The end of the specifier: `^1.2.0`. */
  range: string;
  catalog?: string;
  reason: string;
}

/** One lock file, as it concerns one package. */
export interface Lock {
  tool: 'npm' | 'pnpm' | 'yarn' | 'bun' | 'deno';
  file: Document;
  /** The copies of the package's version. */
  versions: DataNode[];
  /** The places that should hold the specifier. */
  specifiersOf(dependency: Dependency): DataNode[];
  /** The places that hold the range in a different spelling. */
  sitesOf?(dependency: Dependency): PinSite[];
  /** The version at which a linked package is locked. `dir` is set for a `file:` dependency. */
  versionsOf?(dependency: Dependency, dir?: string): (VersionSite | undefined)[];
  isFromRegistry?(dependency: Dependency): boolean;
}

/** A pre-release part with its spelling: `-rc.2` has the lead `-`, the label `rc`, the gap `.` and the number 2. */
export interface Prerelease {
  lead: string;
  label: string;
  gap: string;
  number?: number;
  /** Width of a zero-padded number, as in `alpha09`. */
  digits?: number;
}

export interface VersionParts {
  epoch?: number;
  /** The numbers: major, minor, patch, or as many as the project uses. */
  release: readonly number[];
  pre?: Prerelease;
  post?: number;
  /** The mark of a development version, as written: `-SNAPSHOT`, `.dev0`, `.9000`. */
  dev?: string;
  /** The mark that stable releases carry, as written: `.Final`. */
  qualifier?: string;
  build?: string;
}

export interface Version extends VersionParts {
  /** As written, without a leading `v`. */
  text: string;
}

/** A way of writing and ordering versions. */
export interface Scheme {
  name: string;
  /** Shown when a version does not parse. */
  example: string;
  /** The mark of a development version. */
  development: string;
  parse(text: string): Version | undefined;
  print(parts: VersionParts): string;
  /** A total order: negative if `a` comes first. */
  compare(a: Version, b: Version): number;
  /** The first pre-release with this label, in the scheme's usual spelling. */
  firstPrerelease(label: string): Prerelease;
  /** For a scheme whose numbers follow the calendar: those of the release after `current`. */
  advance?(current: readonly number[], date: Date, level: Level, by: number): number[];
}

export const LEVELS = ['patch', 'minor', 'major'] as const;
export type Level = (typeof LEVELS)[number];

export function isStable(version: VersionParts): boolean {
  return version.pre === undefined && version.dev === undefined;
}

export function highestLevel(levels: readonly (Level | undefined)[]): Level | undefined {
  return LEVELS.findLast((level) => levels.includes(level));
}

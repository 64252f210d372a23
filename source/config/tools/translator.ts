// Other release tools' settings, as our own config. None of their code is ever run.
import { isRecord } from '../../support/collections';
import type { Warning } from '../../support/problem';
import type { Level } from '../../version/scheme';
import type { FileEntry } from '../file-entry';
import type { Policies } from '../policy-keys';
import type { Config, WrittenConfig } from '../schema';

export type Data = Record<string, unknown>;

/** A mode in which every release is a pre-release, kept in a file of the tool's own. */
export interface PreMode {
  path: string;
  label: string;
  /** It has been ended, so the next release is stable. */
  isExiting: boolean;
  /** The ids of the change files that earlier pre-releases have used. Absent where the tool moves them instead. */
  used?: string[];
  /** The file's text with these ids as used. */
  withUsed: (text: string, ids: readonly string[]) => string;
  /** For a refusal of a stable version. */
  cause: string;
  fix: string;
}

/** A release, as a tool sees it when it says what it would do differently. */
export interface ReviewedRelease {
  name: string;
  dirs: string[];
  version: string;
  level: Level;
  isBreaking: boolean;
  /** It is another pre-release only because the last one was. */
  staysPrerelease: boolean;
  /** Its commits that declare a break. */
  breaks: { subject: string; type?: string; scope?: string; hasFooter: boolean }[];
  /** The paths that its commits changed. Empty if they were not read. */
  paths: string[];
  /** The packages that have it as a peer and get no major release, and whether their range admits the new version. */
  peerDependents: { name: string; isInRange: boolean }[];
}

/** Gets the releases whose versions were not named, and warns of the judgements that only the tool can make. */
export type Review = (releases: readonly ReviewedRelease[], run: { config: Config; isSelected: boolean }) => Warning[];

/** A setting that is not followed. */
export interface Leftover {
  setting: string;
  reason?: string;
}

/** Not validated yet. */
export type Settings = { [Key in keyof WrittenConfig]?: unknown };

/** A file that the other tool writes the version to. `init` tries it on the repository before it becomes an entry. */
export interface FileRule extends Omit<FileEntry, 'within'> {
  /**
   * The tool changes the `pattern` only where this regular expression matches: within a match, or with `isByLine`
   * anywhere on its line. CURRENT stands for the pattern's text.
   */
  within?: { regex: string; isByLine: boolean };
  /** Globs that take files away from `path`. */
  except?: string[];
}

/** No config holds this character, so it can mark a place in a regular expression. */
export const CURRENT = '\0';

export interface Translation {
  /** The config, if it is not the file that was found. */
  file?: string;
  /** These apply even beside another tool's. */
  settings: Settings;
  /** These apply only if this is the tool that makes the releases. */
  rules?: Settings;
  /** These change which packages are released, so they apply only if the last releases bear them out. */
  policies?: Policies;
  /** The settings that would change a release, and that we have no key for. */
  untranslated: Leftover[];
  /** The current version, if the tool keeps it in its config, or false if it keeps it in tags alone. */
  version?: string | false;
  /** Each member of a workspace has a version and tags of its own, even before the first release. */
  isIndependent?: boolean;
  preMode?: PreMode;
  review?: Review;

  // The rest is only for `init`.
  /** Its settings that are followed, and those that are not read. */
  taken?: string[];
  unread?: Leftover[];
  /** What `init` writes in place of `rules`, and what is then left over. Only here may a command be taken over. */
  copied?: Pick<Translation, 'settings' | 'untranslated'>;
  /** What the tool does unasked. The project's past releases rank above it, since flags may have changed it. */
  defaults?: Settings;
  files?: FileRule[];
  /** How a release will differ, apart from what is untranslated. */
  notes?: string[];
}

export interface WorkflowStep {
  file: string;
  uses: string;
  run: string;
  with: Data;
}

/** The folder that holds a tool's config. */
export interface ToolFolder {
  text: (name: string) => string | undefined;
  /** Empty if the file is not there, or is not text. */
  peek: (name: string) => string;
  /** A JSON, YAML, TOML, INI or JavaScript file. Empty if it is not there. */
  data: (name: string) => Promise<Data>;
  /** Empty for a broken file too, for one that is not the tool's own. */
  dataIfValid: (name: string) => Promise<Data>;
  exists: (path: string) => boolean;
  find: (glob: string) => Promise<string[]>;
  /** The steps of the GitHub workflows in which this is mentioned. */
  steps: (mention: RegExp) => Promise<WorkflowStep[]>;
}

/** `file` is the first of the tool's files that exists. Undefined if it turns out not to configure the tool. */
export type Translator = (file: string, folder: ToolFolder) => Promise<Translation | undefined>;

export const asRecord = (value: unknown): Data => (isRecord(value) ? value : {});

/** Most tools take one value in place of a list. */
export const asList = (value: unknown): unknown[] => (value === undefined || value === null ? [] : [value].flat());

export const asStrings = (value: unknown): string[] => asList(value).filter((item) => typeof item === 'string');

/** An empty list sets nothing. */
export const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

export const asString = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The table at these keys, or an empty one. */
export const tableAt = (data: Data, ...keys: string[]): Data => keys.reduce((table, key) => asRecord(table[key]), data);

/** The same value for each of the keys. */
export const forEachKey = (keys: readonly string[], value: unknown): Data =>
  Object.fromEntries(keys.map((key) => [key, value]));

/** Drops the keys that are undefined, at any depth. */
export const plain = (settings: object = {}): Data =>
  JSON.parse(
    JSON.stringify(settings, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value)),
  ) as Data;

import type { Config } from '../../config/schema';
import type { Project } from '../../project/project';

/** What became of one tool's config. */
export interface ToolReport {
  tool: string;
  file?: string;
  /** The keys of our config that come from it. */
  carried: string[];
  /** Its own settings that are followed. */
  taken: string[];
  /** Its settings that are not carried over, each with the reason if there is more to say than its name. */
  untranslated: string[];
  /** How else a release will differ. */
  notes: string[];
}

export interface Takeover {
  /** The project as it is read with `settings`. */
  project: Project;
  /** These rank above what is learned from past releases, and `defaults` below it. */
  settings: Config;
  defaults: Config;
  /** The version that the other tool is at, or false if it keeps that in tags alone. */
  version?: string | false;
  reports: ToolReport[];
}

import type { Histories } from '../changes/ledger';
import type { Config } from '../config/schema';
import type { Tag } from '../git/types';
import type { Checkout, Project, ProjectOptions } from '../project/project';
import type { RemoteState } from '../project/remote';
import { TakenVersions } from '../releases/taken';
import { memoized } from '../support/collections';
import type { Warning } from '../support/problem';

/** What is asked of one release, beyond the config. */
export interface ReleaseOptions extends ProjectOptions {
  /** A named bump, `auto`, or a version. Default: `auto`. */
  bump?: string;
  /** The size of the step. Default: 1. A negative one needs `force`. */
  by?: number;
  /** Names or globs of the packages to release. */
  packages?: readonly string[];
  /** Release every package that has changed since its last release. */
  changed?: boolean;
  /** Skip the clean-tree check. Only planned changes are committed. */
  allowDirty?: boolean;
  /** Skip the version-order and policy checks. */
  force?: boolean;
  /** False skips git's hooks. */
  verify?: boolean;
  /** Who may install the npm packages. It beats the config and the manifests. */
  access?: 'public' | 'restricted';
  /** Their dist-tag. It beats the config, the branch and the manifests. */
  distTag?: string;
}

export interface EntryEdit {
  text?: string;
  /** The section that it was moved to, or false if it was dropped. */
  section?: string | false;
}

/** What the user has done to one package's notes. */
export interface NoteEdits {
  /** The whole notes, from the editor. The other edits apply to this text. */
  text?: string;
  /** By `changeKey`, or by `blockKeys` where the notes were written by hand. */
  entries?: Readonly<Record<string, EntryEdit>>;
  /** An empty section is the list that has no title. */
  added?: readonly Required<EntryEdit>[];
}

/** A step that is off unless the config, a flag or the user asks for it. */
export type OptionalStep = 'changelog' | 'publish' | 'forge-release';

/** A choice that also goes into the config. `id` is its path in `leftOut`, key in `takenIn`, or key in `commitOverrides`. */
export interface Remembered {
  kind: 'file' | 'line' | 'commit';
  id: string;
}

/** All that the user has decided in the wizard. It is plain data, so it survives reading the repository again. */
export interface Choices {
  /** The packages to release, each with its bump. */
  bumps: Readonly<Record<string, string>>;
  /** The label of those that are pre-releases. */
  preid?: string;
  /** As the config key of that name. */
  commitOverrides?: Readonly<Record<string, string | false>>;
  /** By package. */
  notes: Readonly<Record<string, NoteEdits>>;
  /** Paths of files not to edit. */
  leftOut: readonly string[];
  /** Keys of lines and manifests to bump, which would be left alone. */
  takenIn?: readonly string[];
  remembered?: readonly Remembered[];
  /** Names of steps not to run. */
  switchedOff: readonly string[];
  switchedOn?: readonly OptionalStep[];
  /** Templates for the messages of commits by their step's name, and of tags by `tagMessageKey`. */
  messages?: Readonly<Record<string, string>>;
  /** Release through a pull request. */
  pullRequest?: boolean;
  allowDirty?: boolean;
  /** The problems that the user has overridden, by `problemKey`. Unlike `--force`, this covers only those. */
  forced?: readonly string[];
}

/** Names a package's tag in `Choices.messages`. */
export const tagMessageKey = (name: string): string => `tag ${name}`;

/** The packages, and what has changed in each. */
export interface ProjectHistory {
  project: Project;
  histories: Histories;
}

/** All that is known before any choice is made. */
export interface ReleaseContext extends ProjectHistory {
  options: ReleaseOptions & { dryRun?: boolean };
  /** The pre-release label and build metadata, as templates, with any command for them already run. */
  labels: {
    preid?: string;
    meta?: string;
    /** From the wizard. Unlike `preid`, it does not ask for a pre-release. */
    chosenPreid?: string;
  };
  /** Warns of labels that are placeholders, because their commands were not run. */
  labelWarnings: Warning[];
  /** Absent if nothing will be pushed, and in the wizard until the remote has answered. */
  remote?: RemoteState;
  /** `auto` gives a pre-release. The wizard sets this on a topic branch. */
  prefersPrerelease?: boolean;
  /** Tells the user how far a slow check has come. */
  onWaiting?: (line: string) => void;
  /** The choices are made in the wizard. */
  isInteractive?: boolean;
}

export const NO_CHOICES: Choices = { bumps: {}, leftOut: [], switchedOff: [], notes: {} };

/** Which of the main steps will run. */
export type EnabledSteps = Record<'write' | 'commit' | 'tag' | 'push', boolean>;

export function enabledSteps(switchedOff: readonly string[]): EnabledSteps {
  const isOn = (name: string): boolean => !switchedOff.includes(name);
  const commit = isOn('write') && isOn('commit');
  return { write: isOn('write'), commit, tag: commit && isOn('tag'), push: commit && isOn('push') };
}

/** The steps that flags or the config switch off. */
export function switchedOffBy({ config }: Checkout): string[] {
  return (['commit', 'tag', 'push'] as const).filter((name) => config[name] === false);
}

/** Whether anything follows the push of a tag. */
export function delivers({ publishing, forgeRelease, floatingTags, downstream }: Config): boolean {
  return [publishing, forgeRelease, floatingTags, downstream].some(Boolean);
}

/** The warnings from reading the project and its history. They apply whatever is released. */
export function contextWarnings({ project, histories, labelWarnings }: ReleaseContext): Warning[] {
  return [...project.warnings, ...histories.warnings, ...labelWarnings];
}

const takenBy = memoized((tags: readonly Tag[]) =>
  memoized((remoteRefs: ReadonlyMap<string, string>) => new TakenVersions(tags, remoteRefs)),
);
const NO_REFS = new Map<string, string>();

/** The versions that tags have taken, here and as far as it is known on the remote. */
export function takenVersions({ project, remote }: ReleaseContext): TakenVersions {
  return takenBy(project.tags)(remote?.refs ?? NO_REFS);
}

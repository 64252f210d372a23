// Journals store these as they are, so a field may be added but never renamed.
import type { Command } from '../config/values';
import type { Encoding } from '../formats/encoding';
import type { RemoteAccess } from '../git/adapters';
import type { AdapterChoice } from '../git/choose-adapter';
import type { Source } from '../git/clone';
import type { PushTarget } from '../git/push-target';
import type { Forge } from '../git/tokens';
import type { FloatingTag } from '../releases/floating';
import type { Problem } from '../support/problem';

export interface FileEdit {
  path: string;
  encoding: Encoding;
  /** Null where the file does not exist. */
  before: string | null;
  after: string | null;
  reasons: string[];
}

export interface StepBase {
  /** Stable, for scripts. Steps of one name are switched off together. */
  name: string;
  /** One line that says exactly what it does. */
  title: string;
  /** Why it will not run. */
  skipped?: string;
  /** Its effects reach beyond this repository. From here on, a failure is not rolled back but left for `resume`. */
  isFinal?: boolean;
  /** It may ask for a passphrase or a password. */
  needsTerminal?: boolean;
}

export interface WriteStep extends StepBase {
  kind: 'write';
  files: FileEdit[];
}

export interface BranchStep extends StepBase, AdapterChoice {
  kind: 'branch';
  branch: string;
}

/** Commits what the steps since the last commit have changed. */
export interface CommitStep extends StepBase, AdapterChoice {
  kind: 'commit';
  message: string;
  sign: boolean;
  verify: boolean;
  /** Files with uncommitted edits of the user's, which are to stay out of the commit. */
  keepEditsOut: string[];
}

export interface TagStep extends StepBase, AdapterChoice {
  kind: 'tag';
  /** A tag without a message is lightweight. */
  tags: { name: string; message?: string }[];
  sign: boolean;
}

/** Pushes the last commit to the target's branch, and the tags that were made. */
export interface PushStep extends StepBase, AdapterChoice, RemoteAccess, PushTarget {
  kind: 'push';
  verify: boolean;
  /** Tags from before this plan that are pushed too. */
  tags?: { name: string; oid: string }[];
}

/** Deletes tags that still hold these objects: here, and on the remote if one is given. */
export interface DeleteTagsStep extends StepBase, AdapterChoice {
  kind: 'delete-tags';
  tags: { name: string; oid: string }[];
  remote?: RemoteAccess;
}

export interface CommandStep extends StepBase {
  kind: 'command';
  /** A line for the shell, or words with their placeholders filled in. */
  command: Command;
  /** A folder of the repository. */
  cwd: string;
  env: Record<string, string>;
  /** Folders of the repository to put in front of PATH. */
  binDirs?: string[];
  /** Tracked files that it changes join the commit, and are restored by a rollback. */
  editsFiles?: boolean;
}

/** Sets the executable bit of files that a write step has created. */
export interface MakeExecutableStep extends StepBase {
  kind: 'make-executable';
  paths: string[];
}

/** Tracked files that it changes join the commit, and are restored by a rollback. */
export interface ExtensionStep extends StepBase {
  kind: 'extension';
  extension: string;
  /** Its program, as a path of the repository. */
  entry: string;
  /** What it reads on stdin. The two folders are paths of the repository until it runs. */
  input: { project_root: string; module_dir?: string } & Record<string, unknown>;
  env: Record<string, string>;
}

/** A step that talks to a server, after the push. */
export interface DeliveryStep extends StepBase {
  timeoutSeconds: number;
}

/** How to ask whether a version is published. */
export type Registry =
  | {
      kind: 'npm';
      /** The arguments that point `npm view` at the registry. */
      args: string[];
      /** The folder whose .npmrc counts. Default: the package's. */
      cwd?: string;
    }
  | { kind: 'cargo'; /** As Cargo's config names it. */ name: string; indexUrl: string }
  | {
      kind: 'python';
      indexUrl: string;
      /** It comes from a tool's settings, and only that tool may be able to reach it. */
      isInferred?: boolean;
    };

/** `berry` is Yarn 2 or later. */
export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'berry' | 'bun';

/** How a tool makes a package without uploading it. */
export interface Packing {
  /** The scripts that the tool runs before it publishes, and not before it packs. */
  before?: string[][];
  /** An empty folder is appended, with `fileName` if there is one. Cargo packs into its own folder. */
  command: string[];
  fileName?: string;
  /** Set if the packed files are appended to the publishing command, so that no script runs twice. */
  upload?: { args?: string[]; cwd?: string; /** The scripts that the tool then leaves out. */ after?: string[][] };
}

/** A text in a file, and what replaces it during publishing. */
export interface VersionStamp {
  path: string;
  from: string;
  to: string;
}

/** What publishes one package. */
export interface Publication {
  /** As its registry spells them. */
  package: string;
  version: string;
  /** The build command. An empty folder is appended to it, and the files built there are appended to `command`. */
  build?: string[];
  command: Command;
  env?: Record<string, string>;
  /** Absent for a command of the user's own. */
  tool?: PackageManager | 'cargo' | 'uv' | 'twine';
  /** The path of its manifest. */
  manifest?: string;
  /** The packages that it requires, and that this plan publishes too. */
  requires?: string[];
  /** Absent if it is not rehearsed. */
  packing?: Packing;
  /** The version is only staged, and waits for a maintainer's approval. */
  isStaged?: boolean;
  registry?: Registry;
  /** How the tool reports that the registry has the version, for a registry that will not list it. */
  alreadyThere?: string;
  /** The folder of the repository that the command runs in, if that is not the package's. */
  runIn?: string;
  /** Placeholder versions, which are replaced while the tool runs. */
  stamps?: VersionStamp[];
  /** A package.json that the build makes, and that is published in place of the package's own. */
  builtManifest?: { path: string; mayNameSiblings: boolean };
  /** Globs of what the tool packs from the package's folder, tracked or not. */
  packs?: string[];
  /** Folders that it packs as an earlier build left them. Empty if it builds all that it needs. Absent if not known. */
  prebuilt?: string[];
  /** Why this command would publish something broken. */
  problem?: Problem;
  needsTerminal?: boolean;
}

export interface PublishStep extends DeliveryStep, Publication {
  kind: 'publish';
  /** A folder of the repository. */
  cwd: string;
  /** The commit of a tag from before this plan. An earlier run may have published it. */
  commit?: string;
  /** Its registry was asked whether it has that version, and gave no clear answer. */
  isUnknown?: boolean;
  /** Its version has no tag, and is not to become the latest. */
  isSnapshot?: boolean;
}

/** Packs and verifies the packages of the plan's publishing steps, while a failure can still be rolled back. */
export interface RehearseStep extends StepBase {
  kind: 'rehearse';
}

/** A repository on a forge. */
export interface ForgeSite {
  type: Forge;
  /** The repository's web page. */
  url: string;
  /** Where releases are created. Its host is the page's, or that host's `api.` one. */
  releasesUrl: string;
}

export interface ForgeRelease {
  tag: string;
  title: string;
  notes: string;
  isPrerelease: boolean;
  /** A higher version is out, which is to stay the latest. */
  isBackport: boolean;
  /** The forge has it already, so its notes are not needed. */
  isCreated?: boolean;
}

export interface ForgeReleaseStep extends DeliveryStep {
  kind: 'forge-release';
  /** Absent if the forge is not known, which a check reports. */
  forge?: ForgeSite;
  release: ForgeRelease;
  /** The files to attach: globs that start in a folder of the repository. They are matched when the step runs. */
  files?: { dir: string; globs: string[] };
  /** It is left as a draft. */
  isDraft?: boolean;
  /** The commit of a tag from before this plan. An earlier run may have created its release. */
  commit?: string;
  /** Why the release that exists cannot be completed. */
  problem?: Problem;
}

/** Deletes the forge release of a version that is withdrawn. */
export interface DeleteReleaseStep extends DeliveryStep {
  kind: 'delete-release';
  forge: ForgeSite;
  tag: string;
  /** Absent on GitLab, where a release is addressed by its tag. */
  id?: number;
}

/** Comments on the pull requests of these commits, and on the issues that they closed. */
export interface CommentStep extends DeliveryStep {
  kind: 'comment';
  /** Absent if the forge is not known. */
  forge?: ForgeSite;
  /** The page of each tag. */
  links: Record<string, string>;
  /** Each with the tags that ship it, and the issues that its message closes. `isInMerge` if a pull request's merge brought it. */
  commits: { oid: string; tags: string[]; issues: number[]; isInMerge: boolean }[];
  /** As in the config. Identifies the release's own pull requests, which get no comment. */
  releaseBranch?: string;
}

/** Moves a tag such as v1 to the commit of the release's tag, here and on the remote. */
export interface FloatingTagStep extends StepBase, AdapterChoice, RemoteAccess {
  kind: 'floating-tag';
  floating: FloatingTag;
  tag: string;
  /** For an undo: the tag goes from the withdrawn commit back to the object `to`. Without one, it is deleted. */
  back?: { from: string; to?: string };
  verify: boolean;
}

/** Clones another repository, and releases it. */
export interface DownstreamStep extends DeliveryStep, Source {
  kind: 'downstream';
  version: string;
  /** More arguments for the release there. */
  args: string[];
}

/** Where a release pull request comes from, and where it goes. */
export interface PullRequestRoute {
  branch: string;
  base: string;
  /** Absent if the forge is not known. */
  forge?: ForgeSite;
}

export interface PullRequestText {
  title: string;
  body: string;
}

/** Undoes the steps before it. Their commit object is kept, for the steps after it to push. */
export interface RestoreStep extends StepBase {
  kind: 'restore';
}

/** Replaces a pull request's branch with the last commit, unless somebody's work would be lost. */
export interface PushBranchStep extends StepBase, AdapterChoice, RemoteAccess {
  kind: 'push-branch';
  branch: string;
  base: string;
  verify: boolean;
  /** A tip of the branch that is known to be safe to replace. */
  lease?: string;
}

/** Opens or updates the release pull request. Without a text, it closes it. */
export interface PullRequestStep extends DeliveryStep, PullRequestRoute {
  kind: 'pull-request';
  text?: PullRequestText;
  labels?: string[];
}

/** Shows that a step which the user may expect will not run, and why. */
export interface OmittedStep extends StepBase {
  kind: 'omitted';
  skipped: string;
}

export type GitStep = BranchStep | CommitStep | TagStep | PushStep | DeleteTagsStep;
export type CoreStep = GitStep | WriteStep | CommandStep | MakeExecutableStep;
type ProposalStep = RestoreStep | PushBranchStep | PullRequestStep;
export type AddonStep =
  | ProposalStep
  | ExtensionStep
  | RehearseStep
  | PublishStep
  | ForgeReleaseStep
  | DeleteReleaseStep
  | CommentStep
  | FloatingTagStep
  | DownstreamStep;
export type Step = CoreStep | AddonStep | OmittedStep;

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

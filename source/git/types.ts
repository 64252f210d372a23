import type { ProblemError } from '../support/problem';
import type { GitConfig } from './git-config';

export type Adapter = 'isomorphic' | 'system';
export type GitMode = Adapter | 'auto';

export interface GitLocation {
  /** The real path of the work tree. */
  root: string;
  gitDir: string;
  /** Where objects and refs are. It differs from `gitDir` in a linked worktree. */
  commonDir: string;
}

export interface GitSetup extends GitLocation {
  env: NodeJS.ProcessEnv;
  config: GitConfig;
}

export interface Repository extends GitSetup {
  mode: GitMode;
  isGitInstalled: boolean;
  /** Git is installed, and `--git isomorphic` does not rule it out. */
  hasSystemGit: boolean;
  reader: GitReader;
  /**
   * Set for a folder with no commits, whose reader only lists files. It is the error to throw when history is needed.
   */
  noHistory?: ProblemError;
}

export interface Head {
  /** Absent before the first commit. */
  commit?: string;
  /** Absent when HEAD is detached. */
  branch?: string;
}

export interface FileStatus {
  path: string;
  staged: boolean;
  unstaged: boolean;
  isConflicted: boolean;
}

export interface Tag {
  name: string;
  /** What the ref holds: the tag object, or the commit for a lightweight tag. */
  oid: string;
  commit: string;
  date: Date;
}

export interface TagDetails {
  author: string;
  /** Absent for a lightweight tag. Without its signature. */
  message?: string;
}

export interface Commit {
  oid: string;
  parents: string[];
  /** The author's date, in seconds. A cherry-pick or a rebase keeps it. */
  authoredAt: number;
  message: string;
  /** As `Name <address>`. */
  author?: string;
  /** Empty unless asked for, and for a merge. */
  files: string[];
}

export interface LogQuery {
  from: string | readonly string[];
  /** Leaves out these commits and all their ancestors. */
  exclude?: readonly string[];
  limit?: number;
  withFiles?: boolean;
}

/** A file in a tree or in the index. */
export interface Entry {
  path: string;
  oid: string;
  mode: number;
}

export interface IndexEntry extends Entry {
  /** Marked skip-worktree or assume-unchanged, so that git does not see its edits. */
  isHidden: boolean;
}

export interface FileChange {
  path: string;
  before?: Entry;
  after?: Entry;
}

/** Git attributes by name. One that is set is `set`, and one that is unset is `unset`. */
export type Attributes = Partial<Record<string, string>>;

/** The attributes that make git store a file differently from how it is on disk. */
export const CONVERTING_ATTRIBUTES = ['text', 'eol', 'crlf', 'filter', 'ident', 'working-tree-encoding'];

/** Commits are named by object id, and paths start at the root. */
export interface GitReader {
  head(): Promise<Head>;
  /** The object that a full ref name holds. */
  resolve(ref: string): Promise<string | undefined>;
  trackedFiles(): Promise<string[]>;
  /** Tracked files that differ from HEAD. */
  status(): Promise<FileStatus[]>;
  tags(): Promise<Tag[]>;
  tagDetails(tags: readonly Tag[]): Promise<TagDetails[]>;
  /** Newest first. */
  log(query: LogQuery): Promise<Commit[]>;
  /** The commit that each abbreviated id names. Undefined if there is none, or more than one. */
  findCommits(ids: readonly string[]): Promise<(string | undefined)[]>;
  /** Those of `commits` that are `from` or its ancestors. Unknown commits are left out. */
  reachable(commits: readonly string[], from: string): Promise<Set<string>>;
  /** The full names of the tags and remote-tracking branches that have this commit in their history. */
  refsContaining(commit: string): Promise<string[]>;
  /** The latest common ancestor of the commits. */
  commonAncestor(commits: readonly string[]): Promise<string | undefined>;
  /** The files that differ between two commits. */
  changes(from: string, to: string): Promise<FileChange[]>;
  treeEntries(commit: string, paths: readonly string[]): Promise<Entry[]>;
  indexEntries(paths: readonly string[]): Promise<IndexEntry[]>;
  readBlobs(oids: readonly string[]): Promise<Buffer[]>;
  /** Files of any commits, in one read. Undefined for one that its commit does not have. */
  readFiles(files: readonly { commit: string; path: string }[]): Promise<(Buffer | undefined)[]>;
  /** The commits and those just before them (see near-commits.ts), with their files, in no order. */
  commitsNear(commits: readonly string[]): Promise<Commit[]>;
  attributes(paths: readonly string[]): Promise<Map<string, Attributes>>;
  /** A file of a commit as a checkout would write it. */
  checkedOut(entry: Entry): Promise<Buffer>;
}

export interface CommitRequest {
  /** Where HEAD must be. */
  parent: string;
  message: string;
  /** Taken from the work tree, or removed if absent there, unless `content` is given. Nothing else is committed. */
  files: readonly { path: string; content?: Uint8Array }[];
  sign: boolean;
  /** False skips the hooks that can reject a commit, as `--no-verify` does. */
  verify: boolean;
}

export interface TagRequest {
  /** A tag without a message is lightweight. */
  tags: readonly { name: string; message?: string }[];
  commit: string;
  sign: boolean;
}

/** An index entry to set, or to remove if it has no `oid`. */
export type StagedEntry = Entry | { path: string; oid?: undefined };

export interface GitWriter {
  /** Commits on the current branch, and brings those files' index entries up to date. */
  commit(request: CommitRequest): Promise<string>;
  /** Gives the objects that the new refs hold, by name. Never replaces a tag. */
  tag(request: TagRequest): Promise<Record<string, string>>;
  storeBlob(content: Uint8Array): Promise<string>;
  stage(entries: readonly StagedEntry[]): Promise<void>;
  /** Moves a ref if it holds `from`. An absent `from` creates it, and an absent `to` deletes it. */
  updateRef(ref: string, change: { from?: string; to?: string; reason: string }): Promise<void>;
  /** Points HEAD at a branch, or without one detaches it at the commit. Files and index stay as they are. */
  switchTo(head: Head): Promise<void>;
}

/** A fast-forward or a new ref. `from` is a lease: a ref that holds it is replaced, or without `to` deleted. */
export type RefUpdate = { ref: string; to: string; from?: string } | { ref: string; to?: undefined; from: string };

export interface GitRemote {
  /** The remote's branches and tags, by full name. */
  list(): Promise<Map<string, string>>;
  /** All of the updates or none, where the server can promise that. Never forced without a lease. */
  push(updates: readonly RefUpdate[], options: { verify: boolean }): Promise<void>;
  /** Downloads commits, and changes no ref but those that a refspec names after its colon. Only system git can. */
  fetch?(...refspecs: string[]): Promise<void>;
}

export const LINK_MODE = 0o120000;
export const SUBMODULE_MODE = 0o160000;

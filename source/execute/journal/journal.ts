import { rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { appendToFile, moveFile, readIfExists, replaceFile } from '../../files/durable';
import { stateDir } from '../../git/git-dir';
import type { Entry, FileChange, GitLocation } from '../../git/types';
import type { Plan } from '../../plan/plan';
import { refusal } from '../../support/problem';

const JOURNAL_FORMAT = 1;

/** A file's bytes in Base64, or null where there is no file. */
export type Content = string | null;

export interface FileState {
  path: string;
  /** Absent for an untracked file, whose earlier content is not known. A rollback never deletes it. */
  before?: Content;
  after: Content;
  /** The file's earlier git mode, in case a hook deleted the file and wrote it again. */
  mode?: number;
}

/** The tracked files as they were before a program that may change them was started. */
export interface Watch {
  commit: string;
  /** Only those that differ from the commit. */
  files: { path: string; content: Content; staged?: Entry }[];
}

/** What is known of one step. Each line of the journal adds to it. */
export interface StepRecord {
  status?: 'started' | 'done' | 'failed' | 'skipped' | 'undone';
  watch?: Watch | null;
  /** Changes to files that the plan does not hold, such as a hook's. */
  files?: FileState[];
  /** Index entries before and after. */
  index?: FileChange[];
  /** The commit that HEAD was at when a commit step began. */
  parent?: string;
  /** The commit that was made, or that is tagged. */
  commit?: string;
  /** The object ids of the new tags, by name. */
  tags?: Record<string, string>;
  /** A push is known to have changed nothing. */
  wasRefused?: boolean;
  /** The temporary folder that holds the step's work, such as a downstream clone. */
  folder?: string;
  /** The forge release that the step ended with. `isOwn` if it created it. */
  release?: { id?: number; isOwn?: boolean; isDraft?: boolean; isImmutable?: boolean };
  /** A floating tag was moved to this commit, from the object that it held before, if any. */
  moved?: { from?: string; to: string };
  /** The page of the pull request that was opened or updated. */
  url?: string;
}

/**
 * A `reversal` takes back a pushed release, with a revert commit or by deleting its tags. A `delivery` publishes tags
 * that already exist. A `task` is any other change, such as `check --fix`. Only a finished `release` is kept for
 * `undo`.
 */
export type Purpose = 'release' | 'reversal' | 'delivery' | 'task';

interface Header {
  format: number;
  purpose: Purpose;
  plan: Plan;
}

type Line = (StepRecord & { step: number }) | { undoing: true };

const FILES = { open: 'journal.jsonl', last: 'last-release.jsonl' };

/** An append-only log of the plan and its progress. Each line is on disk before what it describes is done. */
export class Journal {
  readonly records: StepRecord[];
  /** An undo has begun, so the release can no longer be resumed. */
  isUndoing = false;
  /** The size in bytes of the complete lines. A crash or a full disk may have left a partial line after them. */
  private size = 0;
  private isTorn = false;

  private constructor(
    private readonly dir: string,
    private name: keyof typeof FILES,
    private readonly header: Header,
  ) {
    this.records = header.plan.steps.map(() => ({}));
  }

  get plan(): Plan {
    return this.header.plan;
  }

  get purpose(): Purpose {
    return this.header.purpose;
  }

  get isUnfinished(): boolean {
    return this.name === 'open';
  }

  private get path(): string {
    return join(this.dir, FILES[this.name]);
  }

  /** The journal of an unfinished plan. */
  static findOpen(location: GitLocation): Journal | undefined {
    return Journal.read(stateDir(location), 'open');
  }

  static create(location: GitLocation, plan: Plan, purpose: Purpose): Journal {
    const journal = new Journal(stateDir(location), 'open', { format: JOURNAL_FORMAT, purpose, plan });
    const line = Buffer.from(`${JSON.stringify(journal.header)}\n`);
    replaceFile(journal.path, line, `${journal.path}.new`);
    journal.size = line.length;
    return journal;
  }

  /** The unfinished release, or else the last one that finished. */
  static find(location: GitLocation): Journal | undefined {
    return Journal.findOpen(location) ?? Journal.read(stateDir(location), 'last');
  }

  private static read(dir: string, name: keyof typeof FILES): Journal | undefined {
    const path = join(dir, FILES[name]);
    const bytes = readIfExists(path);
    if (!bytes) return undefined;
    const size = bytes.lastIndexOf('\n') + 1;
    const [header, ...lines] = parseLines(bytes.toString('utf8', 0, size), path);
    const journal = new Journal(dir, name, header);
    journal.size = size;
    journal.isTorn = size < bytes.length;
    for (const line of lines) journal.apply(line);
    return journal;
  }

  /** Kept in memory even if the write fails, so that this run can still take its work back. */
  record(step: number, record: StepRecord): void {
    this.append({ step, ...record });
  }

  /** Adds to a step's record in memory only, for a preview. */
  assume(step: number, record: StepRecord): void {
    this.apply({ step, ...record });
  }

  startUndoing(): void {
    this.moveTo('open');
    if (!this.isUndoing) this.append({ undoing: true });
  }

  /** A finished release is kept for `undo`. */
  finish(): void {
    if (this.purpose === 'release') this.moveTo('last');
    else this.discard();
  }

  /** With `andLast`, a second `undo` will not reach the release before this one. */
  discard({ andLast = false } = {}): void {
    if (andLast) rmSync(join(this.dir, FILES.last), { force: true });
    rmSync(this.path, { force: true });
  }

  private moveTo(name: keyof typeof FILES): void {
    if (name !== this.name) moveFile(this.path, join(this.dir, FILES[name]));
    this.name = name;
  }

  private apply(line: Line): void {
    if ('undoing' in line) this.isUndoing = true;
    else Object.assign(this.records[line.step] ?? {}, line);
  }

  private append(line: Line): void {
    this.apply(line);
    if (this.isTorn) truncateSync(this.path, this.size);
    const text = `${JSON.stringify(line)}\n`;
    this.isTorn = true;
    appendToFile(this.path, text);
    this.isTorn = false;
    this.size += Buffer.byteLength(text);
  }
}

function parseLines(text: string, path: string): [Header, ...Line[]] {
  let lines: unknown[] = [];
  try {
    lines = text
      .split('\n')
      .slice(0, -1)
      .map((line): unknown => JSON.parse(line));
  } catch {
    // Reported below as a damaged journal.
  }
  const { format = 0, plan } = (lines[0] ?? {}) as Partial<Header>;
  if (format > JOURNAL_FORMAT)
    throw refusal(
      'newer-journal',
      `${path} was written by a newer release-wizard.`,
      'Run that version, or a later one.',
    );
  if (!Array.isArray(plan?.steps))
    throw refusal(
      'damaged-journal',
      `${path} is damaged.`,
      'Check the repository with git status and git tag, then delete that file.',
    );
  return lines as [Header, ...Line[]];
}

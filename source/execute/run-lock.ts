// One run at a time. Each run creates its own lock file and then looks for others, so two can never both go ahead.
import {
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIfExists, withFile } from '../files/durable';
import { stateDir } from '../git/git-dir';
import { removeAbandonedLocks, type Period } from '../git/locks';
import type { Repository } from '../git/types';
import type { ChildTracker } from '../support/activity';
import { errorCode, refusal, type ProblemError } from '../support/problem';
import { isRunning, processIdentity } from './process-identity';
import { withWatchdog } from './watchdog';

export interface RunLock {
  /** For git, which is left to finish if this run is killed. */
  tracker: ChildTracker;
  /** For hooks, which are ended if this run is killed. */
  watchdog: ChildTracker;
  /** The periods in which killed runs were active. */
  interruptions: Period[];
  /** To be called once the journal knows what those runs did. */
  forgetInterruptions(): void;
  release(): void;
}

interface OtherRun extends Period {
  file: string;
  pid: number;
  isAlive: boolean;
  /** Processes that it started and did not see end. */
  children: string[];
  startedChildren: boolean;
  /** It was killed while starting a process, whose id is therefore unknown. */
  hasUnknownChild: boolean;
}

const HEARTBEAT_MS = 100;
/** A run on another machine that shares this folder can only be judged by its heartbeat. */
const STALE_AFTER_MS = 30_000;

/** How long a hook may have gone on after the last heartbeat, if its watchdog could not say when it ended. */
const HOOK_GRACE_MS = 1000;
const ORPHAN_WAIT_MS = 10_000;
const UNKNOWN_CHILD_WAIT_MS = 1000;
const HOST = hostname().replace(/[^\w.-]/g, '-');
let locksTaken = 0;

function otherRuns(repository: Repository, own?: string): OtherRun[] {
  const dir = stateDir(repository);
  return (existsSync(dir) ? readdirSync(dir) : []).flatMap((name) => {
    const [, identity = '', host] = /^run-(\d+-\d+)-\d+@(.*)$/.exec(name) ?? [];
    const file = join(dir, name);
    const to = identity && file !== own ? statSync(file, { throwIfNoEntry: false })?.mtimeMs : undefined;
    if (to === undefined) return [];
    const lines = readIfExists(file)?.toString().split('\n') ?? [];
    const valuesOf = (word: string): string[] =>
      lines.flatMap((line) => (line.startsWith(`${word} `) ? [line.slice(word.length + 1)] : []));
    // The same process can be logged as started and ended several times, so its last line decides.
    const isAtWork = (child: string): boolean =>
      lines.lastIndexOf(`started ${child}`) > lines.lastIndexOf(`ended ${child}`);
    // The watchdog adds an empty line once it has ended the hook. It cannot if it was killed too, or not told in time.
    const sinceHook = lines.includes('hook') ? lines.slice(lines.lastIndexOf('hook'), -1) : undefined;
    const isHookEndUnknown = sinceHook?.every((line) => line !== '' && !line.startsWith('ended '));
    return {
      file,
      pid: parseInt(identity),
      isAlive: host === HOST ? isRunning(identity) : Date.now() - to < STALE_AFTER_MS,
      children: host === HOST ? valuesOf('started').filter(isAtWork) : [],
      startedChildren: lines.includes('starting'),
      hasUnknownChild: lines.findLast(Boolean) === 'starting',
      from: Number(valuesOf('since')[0] ?? to),
      to: isHookEndUnknown ? to + HOOK_GRACE_MS : to,
    };
  });
}

function busy(what: string): ProblemError {
  return refusal('already-running', `${what} is running in this repository.`, 'Wait for it to finish, then try again.');
}

export const isAnotherRunning = (repository: Repository): boolean =>
  otherRuns(repository).some(({ isAlive }) => isAlive);

/** Throws if another run is alive. Returns the runs that were killed. */
export function assertNoOtherRun(repository: Repository, own?: string): OtherRun[] {
  const runs = otherRuns(repository, own);
  const alive = runs.find(({ isAlive }) => isAlive);
  // Only hooks and scripts get this variable. Their release waits for them, so waiting for it would never end.
  if (alive && repository.env.RELEASE_PREVIOUS_VERSION !== undefined)
    throw refusal(
      'already-running',
      'A hook or script of the release that is under way calls release-wizard again.',
      'Take that command out. If it is in an npm script named preversion, version or postversion, rename the script.',
    );
  if (alive) throw busy(`Another release-wizard (process ${alive.pid})`);
  return runs;
}

/** The runs that were killed, once the processes that outlived them have ended. Until then those may still write. */
export async function killedRuns(repository: Repository, own?: string): Promise<OtherRun[]> {
  for (const run of assertNoOtherRun(repository, own)) await waitForOrphans(run);
  // Read again, since a watchdog may have noted the end of a hook meanwhile.
  return assertNoOtherRun(repository, own);
}

/** Takes the lock, and removes the git locks that a killed run left. */
export async function acquireRunLock(repository: Repository): Promise<RunLock> {
  mkdirSync(stateDir(repository), { recursive: true });
  const file = join(stateDir(repository), `run-${processIdentity(process.pid)}-${locksTaken++}@${HOST}`);
  // On a full disk these writes fail, and the run must still be able to roll back.
  const attempt = (write: () => void): void => {
    try {
      write();
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
    }
  };
  // No O_CREAT: a child may end after the lock is released, and logging that must not recreate the file.
  const flag = constants.O_WRONLY | constants.O_APPEND;
  const note = (line: string): void =>
    attempt(() => withFile(file, flag, (descriptor) => writeSync(descriptor, `${line}\n`)));
  writeFileSync(file, '');
  note(`since ${statSync(file).mtimeMs}`);
  const heartbeat = setInterval(() => attempt(() => utimesSync(file, new Date(), new Date())), HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    rmSync(file, { force: true });
  };

  const tracker: ChildTracker = {
    starting: () => note('starting'),
    started(pid) {
      const identity = processIdentity(pid);
      note(`started ${identity}`);
      return () => note(`ended ${identity}`);
    },
  };
  try {
    const killed = await killedRuns(repository, file);
    if (killed.length > 0) {
      const withGit = killed.filter(({ startedChildren }) => startedChildren);
      removeAbandonedLocks(
        repository,
        withGit.map(({ from, to }) => ({ from, to: to + HEARTBEAT_MS })),
      );
    }
    const forgetInterruptions = (): void => killed.forEach((run) => rmSync(run.file, { force: true }));
    const starting = (): void => {
      note('hook');
      tracker.starting();
    };
    const watchdog = withWatchdog({ ...tracker, starting }, file);
    return { tracker, watchdog, interruptions: killed, forgetInterruptions, release };
  } catch (error) {
    release();
    throw error;
  }
}

async function waitForOrphans({ children, hasUnknownChild, to }: OtherRun): Promise<void> {
  const left = Math.min(to + UNKNOWN_CHILD_WAIT_MS - Date.now(), UNKNOWN_CHILD_WAIT_MS);
  if (hasUnknownChild && left > 0) await sleep(left);
  for (let waited = 0, orphan = children.find(isRunning); orphan; orphan = children.find(isRunning), waited += 20) {
    if (waited > ORPHAN_WAIT_MS) throw busy(`Process ${parseInt(orphan)}, which an interrupted release started,`);
    await sleep(20);
  }
}

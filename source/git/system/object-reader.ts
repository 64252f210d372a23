// Starting git takes longer than reading a few objects, so one `git cat-file` serves the reads that follow each other.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { isWindows } from '../../support/programs';
import { git, lines, type GitFolder } from './command';
import { batchParser, type GitObject } from './output';

/** Gives undefined for an object that is missing. */
type ObjectReader = (names: readonly string[]) => Promise<(GitObject | undefined)[]>;

const CAT_FILE = ['cat-file', '--batch'];
/** Git is ended after this long without a request, so nobody has to close the reader. */
const IDLE_MS = 5000;

export function objectReader(setup: GitFolder, idleMs = IDLE_MS): ObjectReader {
  let running: ObjectReader | undefined;
  const readOnce: ObjectReader = async (names) => batchParser()(await git(setup, CAT_FILE, { input: lines(names) }));
  return async (names) => {
    if (names.length === 0) return [];
    // Windows cannot delete a folder or a pack that a process has open, and Bun and Deno may not exit while git runs.
    if (isWindows() || process.versions.bun || process.versions.deno) return readOnce(names);
    running ??= startReader(setup, idleMs, () => (running = undefined));
    // Git may have died of another request. A run of its own tells, and reports git's complaint.
    return running(names).catch(() => readOnce(names));
  };
}

/** `onEnd` is called once, when it takes no more requests. */
function startReader({ root, env }: GitFolder, idleMs: number, onEnd: () => void): ObjectReader {
  const child = spawn('git', CAT_FILE, { cwd: root, env, stdio: ['pipe', 'pipe', 'ignore'] });
  const parse = batchParser();
  const waiting: { count: number; resolve: (objects: (GitObject | undefined)[]) => void; reject: () => void }[] = [];
  const arrived: (GitObject | undefined)[] = [];
  let idle: NodeJS.Timeout | undefined;
  let hasEnded = false;

  // An idle git must not keep the program alive. It ends with us, when its input closes.
  const handles = [child, child.stdin as Socket, child.stdout as Socket];

  function rest(): void {
    idle = setTimeout(end, idleMs).unref();
    for (const handle of handles) handle.unref();
  }

  function end(): void {
    if (!hasEnded) onEnd();
    hasEnded = true;
    clearTimeout(idle);
    child.stdin.end();
    for (const { reject } of waiting.splice(0)) reject();
  }

  child.on('error', end).on('close', end);
  child.stdin.on('error', end);
  child.stdout.on('data', (chunk: Buffer) => {
    for (const object of parse(chunk)) arrived.push(object);
    for (let [next] = waiting; next && arrived.length >= next.count; [next] = waiting) {
      waiting.shift();
      next.resolve(arrived.splice(0, next.count));
      if (waiting.length === 0) rest();
    }
  });

  return (names) =>
    new Promise((resolve, reject) => {
      clearTimeout(idle);
      for (const handle of handles) handle.ref();
      waiting.push({ count: names.length, resolve, reject });
      child.stdin.write(lines(names));
    });
}

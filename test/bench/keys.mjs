// How long the built wizard takes from a key to its frame, with 200 packages and 2,000 commits, in a pseudo-terminal.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import { clearTimeout, setTimeout } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { generateBusyWorkspace } from './repositories.mjs';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const BUDGET_MS = 100;
/** About as fast as somebody presses keys who looks at the screen. */
const PAUSE_MS = 150;
const [UP, DOWN, RIGHT, LEFT, END, HOME, ENTER, ESC, TAB] =
  '\x1b[A,\x1b[B,\x1b[C,\x1b[D,\x1b[F,\x1b[H,\r,\x1b,\t'.split(',');
const times = (count, ...keys) => Array.from({ length: count }, () => keys).flat();

/** A string waits for that text, after a key that goes to the next screen. The rest are a name and its keys. */
const JOBS = {
  '200 packages': [
    'selected',
    ['picker: move', [...times(8, DOWN), END, HOME]],
    ['picker: change a bump', times(4, RIGHT, LEFT)],
    ['picker: select', times(8, ' ')],
    ['picker: search', ['/', 'p', '1', '9', ESC, HOME]],
    ['ledger: open and close', times(3, 'c', ENTER)],
    ['ledger: correct a commit', ['c', ...times(3, RIGHT, LEFT), ENTER]],
    '● Preview',
    ['preview: next file', [...times(8, RIGHT), END, HOME]],
    ['preview: leave a file out', [RIGHT, ...times(6, ' ')]],
    ['notes: drop an entry', ['n', ...times(6, 'd'), ENTER]],
    '● Confirm',
    ['confirm: switch a step', [DOWN, DOWN, ...times(6, ' ')]],
    ['confirm: the table', [TAB, ...times(6, DOWN), END, HOME]],
  ],
  '1 package': [
    '● Bump',
    ['bump: move, change the label', [DOWN, UP, ...times(3, RIGHT, LEFT)]],
    ['ledger: open, move', ['c', ...times(6, DOWN), END, HOME]],
    ['ledger: search', ['/', ...'change 19', ESC]],
    ['ledger: correct a commit', [...times(3, RIGHT, LEFT), ENTER]],
    '● Preview',
    ['preview: scroll the notes', [RIGHT, ...times(6, DOWN), END]],
    ['notes: open, move', ['n', ...times(6, DOWN), END, HOME]],
    ['notes: drop an entry', times(6, 'd')],
    ['notes: type', ['r', ...'ten letter', ENTER]],
  ],
};

/** How long the process's main thread has run, where Linux tells. Unlike the clock, it holds on a busy machine. */
function cpuMs(pid) {
  const file = `/proc/${pid}/schedstat`;
  return existsSync(file) ? parseInt(readFileSync(file, 'utf8')) / 1e6 : NaN;
}

async function measure(cwd, env, jobs, [cols, rows]) {
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const pty = spawn(process.execPath, [...process.execArgv, CLI], { cols, rows, cwd, env });
  // A spinner turns with no key.
  const text = () =>
    Array.from({ length: rows }, (_, row) =>
      emulator.buffer.active.getLine(emulator.buffer.active.baseY + row)?.translateToString(true),
    )
      .join('\n')
      .replace(/ *[\u2800-\u28ff]/g, '');
  let onFrame = () => {};
  pty.onData((data) => {
    const at = performance.now();
    emulator.write(data, () => onFrame(at));
  });
  const until = (isThere, what) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`No answer to ${what}:\n${text()}`)), 60_000);
      onFrame = (at) => isThere() && [clearTimeout(timer), resolve(at)];
    });
  const results = [];
  try {
    for (const job of jobs) {
      if (typeof job === 'string') {
        const shown = until(() => text().includes(job) && text().includes('? help'), job);
        if (job !== jobs[0]) pty.write(ENTER);
        await shown;
        await sleep(500);
        continue;
      }
      const [name, keys] = job;
      const [taken, worked] = [[], []];
      for (const key of keys) {
        const before = text();
        const answered = until(() => text() !== before && text().trim() !== '', `${JSON.stringify(key)} in ${name}`);
        const [start, cpuStart] = [performance.now(), cpuMs(pty.pid)];
        pty.write(key);
        taken.push((await answered) - start);
        worked.push(cpuMs(pty.pid) - cpuStart);
        await sleep(PAUSE_MS);
      }
      const [clock, cpu] = [taken, worked]
        .map((all) => all.sort((a, b) => a - b))
        .map((all) => [all[all.length >> 1], all.at(-1)]);
      results.push({ name, clock, cpu });
    }
  } finally {
    pty.kill();
  }
  return results;
}

const home = mkdtempSync(join(tmpdir(), 'keys-'));
const identity = {
  GIT_AUTHOR_NAME: 'B',
  GIT_AUTHOR_EMAIL: 'b@example.com',
  GIT_COMMITTER_NAME: 'B',
  GIT_COMMITTER_EMAIL: 'b@example.com',
};
const env = { PATH: process.env.PATH, HOME: home, TERM: 'xterm-256color', GIT_CONFIG_NOSYSTEM: '1', ...identity };
try {
  for (const [project, jobs] of Object.entries(JOBS)) {
    const cwd = join(home, project);
    generateBusyWorkspace(cwd, env, { packages: parseInt(project), commits: 2000 });
    for (const size of [
      [80, 24],
      [140, 45],
    ]) {
      console.log(`\n${project}, 2,000 commits, ${size.join('×')}`.padEnd(43), 'median  worst    CPU  worst');
      for (const { name, clock, cpu } of await measure(cwd, env, jobs, size)) {
        const [median] = clock;
        const cells = [...clock, ...cpu].map((ms) => `${Math.round(ms)}`.padStart(6));
        console.log(`  ${name}`.padEnd(42), ...cells, median > BUDGET_MS ? ' over budget' : '');
        if (median > BUDGET_MS) process.exitCode = 1;
      }
    }
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}

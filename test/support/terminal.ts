import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { expect, onTestFinished, vi } from 'vitest';
import { CLI } from './cli';
import type { Repo } from './repo';

export const KEYS = {
  enter: '\r',
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  escape: '\x1b',
  pageDown: '\x1b[6~',
  home: '\x1b[H',
  tab: '\t',
  ctrlU: '\x15',
  pageUp: '\x1b[5~',
  end: '\x1b[F',
  ctrlC: '\x03',
  backspace: '\x7f',
};

/** The built program in a real pseudo-terminal, seen through a terminal emulator. */
export function openTerminal(
  repo: Repo,
  args: string[] = [],
  { cols = 80, rows = 24, runtime = [process.execPath] } = {},
) {
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const pty = spawn(runtime[0], [...runtime.slice(1), CLI, ...args], {
    cols,
    rows,
    cwd: repo.dir,
    env: { TERM: 'xterm-256color', ...repo.env },
  });
  let raw = '';
  let hasExited = false;
  pty.onData((data) => {
    raw += data;
    emulator.write(data);
  });
  const exited = new Promise<number>((resolve) =>
    pty.onExit(({ exitCode }) => {
      hasExited = true;
      emulator.write('', () => resolve(exitCode));
    }),
  );
  onTestFinished(() => void (hasExited || pty.kill('SIGKILL')));

  /** The screen, with all that has scrolled off it. */
  const text = () => {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true))
      .join('\n')
      .trimEnd();
  };
  const see = (expected: string | RegExp) =>
    vi.waitFor(() => expect(text()).toMatch(expected), { timeout: 30_000, interval: 20 });
  return {
    text,
    see,
    exited,
    emulator,
    raw: () => raw,
    /** Waits for text, and for the screen that shows it to start listening, then types. */
    async answer(expected: string | RegExp, keys: string) {
      await see(expected);
      await new Promise((resolve) => setTimeout(resolve, 100));
      pty.write(keys);
    },
    resize(columns: number, lines: number) {
      emulator.resize(columns, lines);
      pty.resize(columns, lines);
    },
  };
}

import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Starts the built program. It is never waited for synchronously, since a test's servers share this process. */
export function startCli(args: string[], options: SpawnOptions, nodeArgs: string[] = []) {
  const child = spawn(process.execPath, [...nodeArgs, CLI, ...args], { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const heard = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text) => (heard[stream] += text));
  const result = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    ...heard,
    /** Both streams, for assertions on text and for failure messages. */
    output: heard.stdout + heard.stderr,
    get json() {
      return JSON.parse(heard.stdout);
    },
    /** The problem codes of a `--json` run. */
    get codes() {
      return JSON.parse(heard.stdout).problems.map(({ code }) => code);
    },
  }));
  return { child, heard, result };
}

// To start a program, Node forks its whole heap, which takes longer than most git commands do. So short commands are
// started by one small shell instead. It gets each word as data, on a line of its own, and evaluates none.
import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import type { RunOptions, RunResult } from '../../support/process';

const SCRIPT = `
set +eux
launch() {
  cd "$1" || exit; shift
  while [ "$1" != git ]; do export "$1"; shift; done
  exec "$@"
}
serve() {
  while IFS= read -r input && read -r count; do
    set --
    while [ $# -lt "$count" ]; do IFS= read -r word || exit; set -- "$@" "$word"; done
    if [ -n "$input" ]; then said=$(printf %b "$input" | launch "$@" 2>&1 >&3 3>&-)
    else said=$(launch "$@" 2>&1 >&3 3>&- </dev/null); fi
    printf '%s%d %s%s' "$mark" $? "$said" "$mark" >&3
  done
}
mark=$1
serve <&3 4>&- 5>&- & serve <&4 3>&4 4>&- 5>&- & serve <&5 3>&5 4>&- 5>&- &
exec 3>&- 4>&- 5>&-
wait`;

/** A shell reads byte by byte, so a long request is quicker to start directly. */
const MAX_REQUEST_LENGTH = 4000;
const IDLE_MS = 1000;
/** What a shell exits with when it cannot start a program. */
const NOT_STARTED = [126, 127];

export type Launch = Pick<RunOptions, 'cwd' | 'input' | 'tracker'> & {
  args: readonly string[];
  variables: NodeJS.ProcessEnv;
};

class Launcher {
  private readonly mark = `end-of-output-${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}.`;
  private readonly shell: ChildProcess;
  private readonly free: Socket[];
  private readonly waiting: ((lane: Socket) => void)[] = [];
  private readonly idle: NodeJS.Timeout;
  private running = 0;
  isClosed = false;

  constructor(env: NodeJS.ProcessEnv) {
    // In a process group of its own, so that a kill of this one never catches git holding a lock.
    this.shell = spawn('/bin/sh', ['-c', SCRIPT, 'sh', this.mark], {
      cwd: '/',
      env,
      detached: true,
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    });
    this.shell
      .on('error', () => {})
      .on('exit', () => (this.isClosed = true))
      .unref();
    this.free = ((this.shell.stdio?.slice(3) ?? []) as Socket[]).map((lane) => lane.on('error', () => {}).unref());
    this.idle = setTimeout(() => this.closeIfIdle(), IDLE_MS).unref();
  }

  get pid(): number | undefined {
    return this.shell.pid;
  }

  async run(request: string): Promise<RunResult> {
    this.running++;
    const lane = this.free.pop() ?? (await new Promise<Socket>((resolve) => this.waiting.push(resolve)));
    try {
      return await this.exchange(lane.ref(), request);
    } finally {
      lane.unref();
      (this.waiting.shift() ?? ((freed: Socket): number => this.free.push(freed)))(lane);
      this.running--;
      this.idle.refresh();
    }
  }

  /** The answer is git's output, the mark, its exit code and complaint, and the mark again. */
  private exchange(lane: Socket, request: string): Promise<RunResult> {
    const { mark } = this;
    const chunks: Buffer[] = [];
    let tail = '';
    return new Promise((resolve) => {
      const finish = (result: RunResult): void => {
        lane.off('data', onData).off('close', onClose);
        resolve(result);
      };
      const onClose = (): void =>
        finish({ code: null, stdout: Buffer.alloc(0), stderr: 'The shell that started it was ended.' });
      const onData = (chunk: Buffer): void => {
        chunks.push(chunk);
        tail = (tail + chunk.toString('latin1', Math.max(0, chunk.length - mark.length))).slice(-mark.length);
        const all = tail === mark ? Buffer.concat(chunks) : undefined;
        const end = all?.subarray(0, -mark.length).lastIndexOf(mark) ?? -1;
        if (!all || end === -1) return;
        const report = all.toString('utf8', end + mark.length, all.length - mark.length);
        finish({ code: parseInt(report), stdout: all.subarray(0, end), stderr: report.slice(report.indexOf(' ') + 1) });
      };
      if (lane.destroyed) onClose();
      else lane.on('data', onData).on('close', onClose).write(request);
    });
  }

  private closeIfIdle(): void {
    if (this.running > 0) return;
    this.isClosed = true;
    for (const lane of this.free) lane.destroy();
  }
}

let current: { env: string; launcher: Launcher } | undefined;

/** Runs git without a terminal. Undefined if it was not started, and must be started directly. */
export async function launch(
  env: NodeJS.ProcessEnv,
  { cwd, args, variables, input = '', tracker }: Launch,
): Promise<RunResult | undefined> {
  if (process.platform === 'win32' || typeof input !== 'string') return undefined;
  const words = [
    cwd,
    ...Object.entries(variables).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`])),
    'git',
    ...args,
  ];
  const escaped = input.replace(
    /[\\\n\0]/g,
    (character) => `\\0${character.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  const request = `${[escaped, words.length, ...words].join('\n')}\n`;
  if (request.length > MAX_REQUEST_LENGTH || words.some((word) => /[\n\0]/.test(word))) return undefined;

  if (current?.env !== JSON.stringify(env) || current.launcher.isClosed)
    current = { env: JSON.stringify(env), launcher: new Launcher(env) };
  const { launcher } = current;
  if (launcher.pid === undefined) return undefined;
  tracker?.starting();
  const onEnd = tracker?.started(launcher.pid);
  const result = await launcher.run(request);
  onEnd?.();
  return NOT_STARTED.includes(result.code ?? 0) ? undefined : result;
}

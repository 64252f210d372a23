import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';
import type { ChildTracker } from '../support/activity';
import { isWindows } from '../support/programs';

/** Ends a hook if this process is killed: a small shell waits on a pipe, and kills the hook's group when it breaks. */
export function withWatchdog(tracker: ChildTracker, file: string): ChildTracker {
  // Windows has no process groups. See support/windows/watchdog.ts.
  if (isWindows()) return { ...tracker, watchdogFile: file };
  const script = 'read pid && { read done || { kill -s KILL -- "-$pid"; [ -e "$1" ] && echo >> "$1"; }; }';
  let pipe: Writable | undefined;
  return {
    // The watchdog starts before the hook, so the hook is never unwatched.
    starting() {
      tracker.starting();
      const watchdog = spawn('/bin/sh', ['-c', script, 'sh', file], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      });
      watchdog.on('error', () => {}).unref();
      pipe = watchdog.stdin.on('error', () => {});
    },
    started(pid) {
      const own = pipe;
      own?.write(`${pid}\n`);
      const ended = tracker.started(pid);
      return () => {
        own?.end('\n');
        ended();
      };
    },
  };
}

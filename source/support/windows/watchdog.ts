// A separate program, dist/watchdog.js. When release-wizard is killed, Windows ends its children but not theirs: a
// hook's cmd.exe ends, while the build that it started keeps running. So the watchdog starts the hook, and ends the
// hook's whole process tree when its own stdin closes.
import { appendFileSync, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { errorMessage } from '../problem';
import { run } from '../process';
import type { WatchedJob } from './start';

const orphaned = new AbortController();

async function watch({ words: [program, ...args], input, file, ...options }: WatchedJob): Promise<number> {
  try {
    const { code } = await run(program, args, {
      ...options,
      input: input === undefined ? undefined : Buffer.from(input, 'base64'),
      signal: orphaned.signal,
      onOutput: (text, stream) => process[stream].write(text),
    });
    return code ?? 1;
  } catch (error) {
    process.stderr.write(`${errorMessage(error)}\n`);
    return 1;
  } finally {
    if (orphaned.signal.aborted && file && existsSync(file)) appendFileSync(file, '\n');
  }
}

// Nobody reads the output once the parent is gone.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
createInterface(process.stdin)
  .once('line', (line) => void watch(JSON.parse(line) as WatchedJob).then((code) => process.exit(code)))
  .on('close', () => orphaned.abort())
  .on('error', () => orphaned.abort());

// Keeps V8's compiled code between runs. Node's own compile cache needs Node 22, and holds only what is compiled on
// loading. This one is saved on exit, so it has the functions that ran as well.
import { lstatSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';

const CANCELLED = 130;

/** The cache is only a help, so no failure of it may stop a run. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** What is in it gets run, so it must be the user's alone. */
function privateFolder(): string | undefined {
  const uid = process.getuid?.();
  const folder = join(tmpdir(), `code-cache-release-wizard-${uid ?? 0}-${process.version}-${process.arch}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = lstatSync(folder);
  return stats.isDirectory() && (uid === undefined || (stats.uid === uid && (stats.mode & 0o077) === 0))
    ? folder
    : undefined;
}

/** Applies to the CommonJS files in `chunksDir`, whose names hold a hash of their content. `use` names the kind of run. */
export function useCodeCache(chunksDir: string, use: string): void {
  const folder = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : attempt(privateFolder);
  if (folder === undefined) return;
  const unsaved = new Map<string, Script>();
  const { extensions } = createRequire(join(chunksDir, 'any.js'));
  const loadAsUsual = extensions['.js'];
  extensions['.js'] = (chunk, file): unknown => {
    if (dirname(file) !== chunksDir) return loadAsUsual(chunk, file);
    const cache = join(folder, `${basename(file)}.${use}`);
    const cachedData = attempt(() => readFileSync(cache));
    const script = new Script(`(function(exports,require,__filename){${readFileSync(file, 'utf8')}\n})`, {
      filename: file,
      cachedData,
    });
    if (!cachedData || script.cachedDataRejected) unsaved.set(cache, script);
    return (script.runInThisContext() as (...args: unknown[]) => void)(
      chunk.exports,
      (id: string) => chunk.require(id) as unknown,
      file,
    );
  };

  // A run that failed has not used the code that the next one will.
  process.on('exit', (code) => {
    for (const [cache, script] of code === 0 || code === CANCELLED ? unsaved : []) {
      attempt(() => {
        writeFileSync(`${cache}.${process.pid}`, script.createCachedData(), { flush: true });
        renameSync(`${cache}.${process.pid}`, cache);
      });
    }
  });
}

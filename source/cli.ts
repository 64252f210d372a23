import { fileURLToPath } from 'node:url';
import { useCodeCache } from './support/code-cache';

const args = process.argv.slice(2);
const use = args.find((arg) => /^(show|-y|--yes|-n|--dry-run|-h|--help|-V|--version)$/.test(arg)) ?? 'other';
useCodeCache(fileURLToPath(new URL('chunks', import.meta.url)), use);

void (async (): Promise<void> => {
  (await import('./commands/early')).startEarly(args);
  process.exitCode = await (await import('./commands/main')).main(args);
  // Leaving at once spares the teardown, but would cut off output that is still on its way.
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
})();

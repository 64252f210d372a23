import { fileURLToPath } from 'node:url';
import { useCodeCache } from './support/code-cache';

const args = process.argv.slice(2);
const use = args.find((arg) => /^(show|-y|--yes|-n|--dry-run|-h|--help|-V|--version)$/.test(arg)) ?? 'other';
useCodeCache(fileURLToPath(new URL('chunks', import.meta.url)), use);

void import('./commands/main').then(async ({ main }) => {
  process.exitCode = await main(args);
});

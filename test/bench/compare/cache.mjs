// Keeps the released builds' results, which never change.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

// A result that was observed in another way cannot be compared.
const METHOD = ['observe.mjs', '../lines.mjs'].map((file) => readFileSync(join(import.meta.dirname, file), 'utf8'));

export function cached(dir, key, compute) {
  const file = join(
    dir,
    createHash('sha256')
      .update(JSON.stringify([METHOD, key]))
      .digest('hex'),
  );
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  const result = compute();
  // A run that was killed or timed out says more of the machine than of the program.
  if (typeof result.exit !== 'number') return result;
  mkdirSync(dir, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, JSON.stringify(result));
  renameSync(`${file}.${process.pid}`, file);
  return result;
}

import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lantern } from './repo';
import { temporaryDir } from './sandbox';

test('a damaged code cache is made anew, and one that others can write to is not used', async () => {
  const repo = lantern();
  const temporary = (repo.env.TMPDIR = temporaryDir());
  const show = async () => (await repo.run('show')).output;
  expect(await show()).toBe('1.4.2\n');
  const folder = join(temporary, readdirSync(temporary)[0]);
  const file = join(folder, readdirSync(folder)[0]);
  const isRewritten = async () => {
    writeFileSync(file, 'damaged');
    expect(await show()).toBe('1.4.2\n');
    return readFileSync(file, 'utf8') !== 'damaged';
  };
  expect(await isRewritten()).toBe(true);
  chmodSync(folder, 0o777);
  expect(await isRewritten()).toBe(false);
});

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { objectReader } from '../../source/git/system/object-reader';
import { batchParser } from '../../source/git/system/output';
import { createRepo } from '../support/repo';

const LARGE = 'oar\n'.repeat(200_000);
const textsOf = (objects) => objects.map((object) => object?.content.toString());

function place(idleMs?: number) {
  const repo = createRepo({ small: 'keel\n', empty: '', large: LARGE });
  const trace = join(repo.dir, '.git/trace');
  const read = objectReader({ root: repo.dir, env: { ...repo.env, GIT_TRACE: trace } }, idleMs);
  return { repo, read, starts: () => readFileSync(trace, 'utf8').match(/git cat-file/g).length };
}

test('the objects are the same wherever the output is cut', () => {
  const contents = ['a\nb blob 3\n', undefined, '', '\n', undefined];
  const output = Buffer.from(
    contents.map((text) => (text === undefined ? 'HEAD:a b missing\n' : `f0 blob ${text.length}\n${text}\n`)).join(''),
  );
  const cutsOf = fc.uniqueArray(fc.integer({ min: 1, max: output.length - 1 }), { maxLength: 40 });
  const property = fc.property(cutsOf, (cuts) => {
    const parse = batchParser();
    const starts = [0, ...cuts.sort((a, b) => a - b)];
    expect(textsOf(starts.flatMap((at, index) => parse(output.subarray(at, starts[index + 1]))))).toEqual(contents);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('one git answers requests that overlap, each with its own objects', async () => {
  const { read, starts } = place();
  const answers = await Promise.all([read(['HEAD:large', 'HEAD:none']), read([]), read(['HEAD:empty', 'HEAD:small'])]);
  expect(answers.map(textsOf)).toEqual([[LARGE, undefined], [], ['', 'keel\n']]);
  expect([textsOf(await read(['HEAD:small'])), starts()]).toEqual([['keel\n'], 1]);
});

test('it finds objects that were written and packed after it started', async () => {
  const { repo, read } = place();
  await read(['HEAD:small']);
  repo.commit('more', { later: 'mast\n' }).git('gc', '--quiet', '--prune=now');
  expect(textsOf(await read([`${repo.git('rev-parse', 'HEAD').trim()}:later`]))).toEqual(['mast\n']);
});

test('git ends by itself, and is started again for the next request', async () => {
  const { read, starts } = place(1);
  await read(['HEAD:small']);
  await setTimeout(20);
  expect([textsOf(await read(['HEAD:small'])), starts()]).toEqual([['keel\n'], 2]);
});

test("a request that kills git fails with git's complaint, and the one behind it is answered", async () => {
  const { repo, read } = place();
  const oid = repo.git('rev-parse', 'HEAD:large').trim();
  const file = join(repo.dir, '.git/objects', oid.slice(0, 2), oid.slice(2));
  const bytes = readFileSync(file);
  rmSync(file);
  writeFileSync(file, bytes.subarray(0, bytes.length / 2));
  const [broken, sound] = await Promise.allSettled([read([oid]), read(['HEAD:small'])]);
  expect(broken).toMatchObject({ reason: { message: expect.stringContaining('git cat-file failed:') } });
  expect(textsOf(sound.value)).toEqual(['keel\n']);
});

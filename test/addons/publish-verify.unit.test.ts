import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { askServers } from '../../source/addons/ask-servers';
import { readArchive } from '../../source/addons/publish/rehearsal/archive';
import { verifyContents } from '../../source/addons/publish/rehearsal/verify';

const archiveOf = (manifest: object, files: string[]) =>
  new Map([['package.json', () => JSON.stringify(manifest)], ...files.map((path) => [path, () => ''] as const)]);

interface Setting {
  /** The files of the last version, which had the same manifest. */
  last?: string[];
  onDisk?: string[];
  prebuilt?: string[];
}

test.each<[string, object, string[], Setting, string]>([
  ['main without its extension', { main: './lib/oar' }, ['lib/oar.js'], {}, 'fine'],
  ['main as a folder', { main: 'lib/' }, ['lib/index.js'], {}, 'fine'],
  ['main that is missing', { main: 'lib/oar.js' }, ['a.js'], {}, 'refused'],
  ["npm init's main in a package of styles", { main: 'index.js' }, ['oar.css'], {}, 'fine'],
  ['an index.js that the last version had', { main: 'index.js' }, ['index.ts'], { last: ['index.js'] }, 'refused'],
  ['main that Node replaces with index.js', { main: 'old.js' }, ['index.js'], {}, 'warned'],
  ['main that exports replaces', { main: 'old.js', exports: './a.js' }, ['a.js'], {}, 'warned'],
  ['main that an install script builds', { main: 'build/a.node' }, ['binding.gyp'], {}, 'warned'],
  ['a missing command', { bin: { oar: './cli.js' } }, ['a.js'], {}, 'refused'],
  ['a missing import', { exports: { import: './a.mjs', require: './a.js' } }, ['a.js'], {}, 'refused'],
  [
    'sources under a condition of their own',
    { exports: { source: './a.ts', default: './a.js' } },
    ['a.js'],
    {},
    'fine',
  ],
  ['missing types', { types: 'a.d.ts', main: 'a.js' }, ['a.js'], {}, 'warned'],
  ['a pattern that matches', { exports: { './*': './lib/*.js', './x': null } }, ['lib/deep/a.js'], {}, 'fine'],
  ['a subpath that is left out', { exports: { './b': './b.js' } }, ['a.js'], { onDisk: ['b.js'] }, 'refused'],
  ['a subpath that may always have been missing', { exports: { './b': './b.js' } }, ['a.js'], {}, 'warned'],
  ['a subpath that has always been missing', { exports: { './b': './b.js' } }, ['a.js'], { last: ['a.js'] }, 'fine'],
  ['no build, a second time', { main: 'dist/a.js' }, [], { last: [], prebuilt: ['oar/dist'] }, 'refused'],
  ['no build and no entry point', { files: ['dist'] }, ['README.md'], { prebuilt: ['dist'] }, 'refused'],
  ['only dependencies', { dependencies: { a: '1' } }, ['README.md'], {}, 'fine'],
  ['no code any more', {}, ['README.md'], { last: ['a.js'] }, 'warned'],
])('%s', (_, manifest, files, { last, onDisk = [], prebuilt }, expected) => {
  const [finding] = verifyContents({
    step: { package: 'oar', version: '1.1.0', prebuilt },
    archive: archiveOf(manifest, files),
    last: last && archiveOf(manifest, last),
    isOnDisk: (path) => onDisk.includes(path),
  });
  expect(!finding ? 'fine' : finding.isCertain ? 'refused' : 'warned').toBe(expected);
});

test('a tar is read with each way to write a long name, and anything else is no archive', () => {
  const entry = (name: string, type: string, text: string, prefix = '') => {
    const block = Buffer.alloc(512 + Math.ceil(text.length / 512) * 512);
    const fields = { 0: name, 124: text.length.toString(8), 156: type, 257: 'ustar', 345: prefix, 512: text };
    for (const [at, value] of Object.entries(fields)) block.write(value, Number(at));
    return block;
  };
  const tar = Buffer.concat([
    entry('package/lib/', '5', ''),
    entry('a.js', '0', 'a', 'package/lib'),
    entry('PaxHeader', 'x', '24 path=package/pax.js\n'),
    entry('cut', '0', 'b'),
    entry('././@LongLink', 'L', 'package/gnu.js'),
    entry('cut', '0', 'c'),
  ]);
  const files = [...readArchive(gzipSync(tar))].map(([path, read]) => `${path} ${read()}`);
  expect(files).toEqual(['lib/a.js a', 'pax.js b', 'gnu.js c']);
  expect(['<html>', 'PK', ''].map((text) => readArchive(Buffer.from(text)))).toEqual([undefined, undefined, undefined]);
});

test('a slow server holds up no other question, and a long wait shows its progress', async () => {
  vi.useFakeTimers();
  const told = [];
  const questions = Array.from({ length: 26 }, (_, index) => ({
    key: String(index),
    ask: () => new Promise<[]>((resolve) => setTimeout(resolve, index === 0 ? 5000 : 1000, [])),
  }));
  const start = Date.now();
  const asking = askServers({ repository: {} } as never, questions, (answered) => told.push(answered));
  await vi.runAllTimersAsync();
  const elapsed = Date.now() - start;
  vi.useRealTimers();
  expect([await asking, elapsed, told]).toEqual([[], 5000, [6, 16]]);
});

import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MAX_FILE_BYTES, MAX_PARSED_BYTES, MAX_TOML_BYTES } from '../../source/files/project-files';
import { MAX_DEPTH } from '../../source/formats/node';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { detect } from './cases';

/** Some 50 MB of entries. */
const padding = (entry: (index: number) => string) =>
  Array.from({ length: Math.ceil((50 * 2 ** 20) / entry(0).length) }, (_, index) => entry(index)).join('');
const HASH = 'f'.repeat(400);

test('a 50 MB package-lock.json is released', async () => {
  const others = padding((index) => `"node_modules/p${index}": {\n"version": "1.4.2",\n"integrity": "${HASH}"\n},\n`);
  const lock = (version: string) =>
    `{"version": "${version}",\n"packages": {\n${others}"": {"version": "${version}"}}}\n`;
  const repo = lantern({ 'package-lock.json': lock('1.4.2') });
  await repo.release('minor');
  expect(repo.read('package-lock.json') === lock('1.5.0')).toBe(true);
  expect(repo.changed()).toEqual(['package-lock.json', 'package.json']);
});

test('a 50 MB lock of Cargo or pnpm is read', async () => {
  const { manifests, broken } = await detect({
    'Cargo.toml': '[package]\nname = "oar"\nversion = "1.4.2"\n',
    'Cargo.lock': `${padding((index) => `[[package]]\nname = "p${index}"\nversion = "1.4.2"\nsource = "${HASH}"\n`)}[[package]]\nname = "oar"\nversion = "1.4.2"\n`,
    'package.json': json({ workspaces: ['*'], dependencies: { oar: '^1.4.2' } }),
    'z/package.json': json({ name: 'oar', version: '1.4.2' }),
    'pnpm-lock.yaml': `packages:\n${padding((index) => `  p${index}@1.4.2:\n    resolution: {integrity: ${HASH}}\n`)}importers:\n  .:\n    dependencies:\n      oar:\n        specifier: ^1.4.2\n`,
  });
  expect(broken).toEqual([]);
  expect([...manifests[0].references, ...manifests[1].pins[0].sites].map(({ path, text }) => [path, text])).toEqual([
    ['Cargo.lock', '1.4.2'],
    ['package.json', '^1.4.2'],
    ['pnpm-lock.yaml', '^1.4.2'],
  ]);
});

test('a file past the size limit is refused by name, unless the config excludes it', async () => {
  const repo = lantern({ 'package-lock.json': '{}' });
  truncateSync(repo.path('package-lock.json'), MAX_FILE_BYTES + 1);
  const refused = await repo.run('minor', '--dry-run', '--json');
  expect(refused.code).toBe(3);
  expect(refused.json.problems).toMatchObject([{ code: 'file-too-large', path: 'package-lock.json' }]);

  repo.write({ '.releaserc.json': json({ exclude: ['package-lock.json'] }) });
  expect((await repo.run('show')).stdout).toBe('1.4.2\n');
});

test('a manifest that must be parsed whole has a lower limit', async () => {
  const { broken } = await detect({ 'Chart.yaml': `# ${' '.repeat(MAX_PARSED_BYTES)}` });
  expect(broken[0].problems[0].message).toBe('Chart.yaml is larger than the limit of 8 MB.');
  const toml = await detect({ 'pyproject.toml': `# ${' '.repeat(MAX_TOML_BYTES)}` });
  expect(toml.broken[0].problems[0].message).toBe('pyproject.toml is larger than the limit of 2 MB.');
});

const nested = (open: string, close: string, depth: number) => open.repeat(depth) + close.repeat(depth);

test.each([
  ['package.json', (depth: number) => `{"a": ${nested('[', ']', depth)}}`],
  ['deno.jsonc', (depth: number) => `/**/ {"a": ${nested('[', ']', depth)}}`],
  ['Cargo.toml', (depth: number) => `a = ${nested('[', ']', depth)}`],
  ['pyproject.toml', (depth: number) => `${'a.'.repeat(depth)}a = 1`],
  ['Chart.yaml', (depth: number) => `a: ${nested('[', ']', depth)}`],
  ['pubspec.yaml', (depth: number) => `a:\n${'- '.repeat(depth)}b`],
  ['pom.xml', (depth: number) => `<project>${nested('<a>', '</a>', depth)}</project>`],
])('%s may nest up to the limit, and is refused past it', async (path, write) => {
  expect((await detect({ [path]: write(MAX_DEPTH - 1) })).broken).toEqual([]);
  for (const depth of [MAX_DEPTH + 5, 100_000])
    expect((await detect({ [path]: write(depth) })).broken[0].problems).toMatchObject([
      { code: 'file-too-deep', path },
    ]);
});

test('an ignored lock file is neither changed nor added', async () => {
  const lock = '[[package]]\nname = "oar"\nversion = "1.4.2"\n';
  const repo = createRepo({
    'Cargo.toml': lock.replace('[[package]]', '[package]'),
    'Cargo.lock': lock,
    '.gitignore': '*.lock\n',
  });
  await repo.release('minor');
  expect(repo.changed()).toEqual(['Cargo.toml']);
  expect(repo.read('Cargo.lock')).toBe(lock);
});

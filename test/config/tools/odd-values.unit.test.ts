import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { stringify } from 'smol-toml';
import { expect, test } from 'vitest';
import { readToolConfigs } from '../../../source/config/tools';
import { withTools } from '../../../source/config/tools/layers';
import { temporaryDir } from '../../support/sandbox';

/** Every word of a tool's folder that could be one of its keys or values. */
function wordsOf(tool: string) {
  const dir = join(import.meta.dirname, '../../../source/config/tools', tool);
  const source = readdirSync(dir).map((file) => readFileSync(join(dir, file), 'utf8'));
  return [...new Set(source.join().match(/(?<=')[\w@/-]+(?=')|(?<=(config|options|version|workspace)\.)\w+/g))];
}

test.each([
  ['changesets', '.changeset/config.json', (data) => data],
  ['lerna', 'lerna.json', (data) => data],
  ['nx', 'nx.json', (data) => ({ release: { version: data, conventionalCommits: { types: data }, ...data } })],
  ['release-please', 'release-please-config.json', (data) => ({ packages: { '.': data }, plugins: data.plugins })],
  ['semantic-release', '.releaserc', (data) => ({ plugins: [['@semantic-release/commit-analyzer', data]], ...data })],
  [
    'release-plz',
    'release-plz.toml',
    (data) => ({ workspace: data, changelog: data, package: [{ ...data, name: 'oar' }] }),
  ],
  [
    'python-semantic-release',
    'pyproject.toml',
    (data) => ({ tool: { semantic_release: { branches: { a: data }, changelog: data, ...data } } }),
  ],
  ['commitizen', '.cz.toml', (data) => ({ tool: { commitizen: data } })],
  ['knope', 'knope.toml', (data) => ({ package: data })],
  ['cargo-release', 'release.toml', (data) => data],
])('no value in a config of %s makes reading it crash', async (tool, file, wrap) => {
  const root = temporaryDir();
  writeFileSync(join(root, 'Cargo.toml'), '[package]\nname = "oar"\nversion = "1.0.0"\n');
  writeFileSync(join(root, 'package.json'), '{ "name": "oar", "version": "1.0.0" }');
  mkdirSync(dirname(join(root, file)), { recursive: true });
  const word = fc.constantFrom(...wordsOf(tool));
  const leaf = fc.oneof(
    word,
    fc.constantFrom('', '.', '/', '!', '(', '*', '[', '{', 'a:(', '${', '{{', '..', 0, 7, true, false),
  );
  const value = fc.oneof(
    leaf,
    fc.array(leaf, { maxLength: 2 }),
    fc.dictionary(word, leaf),
    fc.array(fc.dictionary(word, leaf), { maxLength: 2 }),
  );
  const property = fc.asyncProperty(fc.dictionary(word, value, { minKeys: 8, maxKeys: 25 }), async (data) => {
    writeFileSync(join(root, file), (file.endsWith('.toml') ? stringify : JSON.stringify)(wrap(data)));
    const { configs } = await readToolConfigs(root, '');
    expect(withTools(configs, { dir: '', userWide: {}, own: {} }).config).toBeTypeOf('object');
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 60) });
});

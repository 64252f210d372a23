// Node needs about a millisecond for each ES module, and esbuild splits the program into some ninety. So they are
// joined again, into a few CommonJS files that follow what each command loads.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { rollup } from 'rollup';
import { withEagerFunctions } from './eager-functions.js';

/** The code that runs often. Each chunk takes these files and all that they import, unless an earlier chunk has it. */
const CHUNKS = {
  core: ['source/commands/main.ts', 'source/commands/show.ts', 'source/formats/json.ts'],
  release: ['source/commands/release.ts', 'source/git/system/writer.ts', 'source/git/system/remote.ts'],
  yaml: ['source/formats/yaml.ts'],
  toml: ['source/formats/toml.ts'],
  config: ['source/config/validate.ts', 'source/config/tools/layers.ts'],
  isomorphic: ['source/git/isomorphic/writer.ts'],
  wizard: ['source/ui/open-wizard.ts'],
};

/** Takes the result of a split esbuild build that was not written. */
export async function writeProgram({ outputFiles, metafile }) {
  const texts = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const outputs = Object.entries(metafile.outputs);
  const outputOf = (source) => outputs.find(([, { entryPoint }]) => entryPoint === source)[0];
  // What only the command line needs is kept apart, so that the library reaches neither it nor the screens behind it.
  const ofLibrary = new Set([outputOf('source/index.ts')]);
  for (const output of ofLibrary)
    for (const { path, external } of metafile.outputs[output].imports) if (!external) ofLibrary.add(path);
  const chunkOf = new Map();
  const assign = (output, chunk) => {
    if (chunkOf.has(resolve(output))) return;
    chunkOf.set(resolve(output), ofLibrary.has(output) ? chunk : `${chunk}-cli`);
    for (const { path, kind, external } of metafile.outputs[output].imports)
      if (!external && kind !== 'dynamic-import') assign(path, chunk);
  };
  for (const [chunk, sources] of Object.entries(CHUNKS)) for (const source of sources) assign(outputOf(source), chunk);

  const bundle = await rollup({
    input: { cli: resolve(outputOf('source/cli.ts')), library: resolve(outputOf('source/index.ts')) },
    external: (id) => !/^(\.|\/|\w:\\)/.test(id),
    treeshake: false,
    onwarn() {},
    plugins: [{ resolveId: (id, importer) => resolve(importer ?? '', '..', id), load: (id) => texts.get(id) }],
  });
  await bundle.write({
    dir: 'dist',
    format: 'cjs',
    banner: ({ name }) => (name === 'cli' ? '#!/usr/bin/env node' : ''),
    // Deno imports a CommonJS file from outside node_modules only by this ending.
    entryFileNames: ({ name }) => (name === 'library' ? 'library.cjs' : '[name].js'),
    chunkFileNames: ({ name }) => `chunks/${name.replace(/-\w{8}$/, '')}-[hash].js`,
    manualChunks: (id) => chunkOf.get(id),
    onlyExplicitManualChunks: true,
    dynamicImportInCjs: false,
    hoistTransitiveImports: false,
    compact: true,
    generatedCode: 'es2015',
    // The rewrite makes a file a tenth larger, so the other chunks go without it.
    plugins: [
      { renderChunk: (code, { name }) => (name.replace(/-cli$/, '') in CHUNKS ? withEagerFunctions(code) : null) },
    ],
  });

  // The library's public entry is an ES module, with each export named.
  const names = metafile.outputs[outputOf('source/index.ts')].exports.join(', ');
  writeFileSync('dist/index.mjs', `import library from './library.cjs';\nexport const { ${names} } = library;\n`);
}

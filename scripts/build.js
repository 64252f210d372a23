// Bundles the program and all that it depends on into dist/. With --types, the library's types too, which takes longer.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync, chmodSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { writeProgram } from './program-chunks.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const inkWithoutTopLevelAwait = {
  name: 'ink',
  setup(bundler) {
    bundler.onResolve({ filter: /^yoga-layout$/ }, () => ({ path: resolve('scripts/yoga.js') }));
    // With DEV=true in the user's environment, Ink would wait for React's developer tools.
    bundler.onLoad({ filter: /ink.build.(reconciler|ink)\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('isDev()', 'false'),
    }));
  },
};

// They document valibot's own functions, which the library does not export.
const withoutLibraryComments = {
  name: 'comments',
  load: (path) =>
    /node_modules.valibot./.test(path)
      ? readFileSync(path, 'utf8').replace(/^ *\/(\*\*[^]*?\*\/|\/#.*)\n/gm, '')
      : null,
};

const options = {
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  minify: true,
  lineLimit: 200,
  legalComments: 'none',
  metafile: true,
  define: {
    'process.env.NODE_ENV': '"production"',
    // isomorphic-git prefers these to its own code, and loading them takes longer than a whole commit.
    CompressionStream: 'undefined',
    'crypto.subtle': 'undefined',
  },
  alias: {
    // Their ES module builds can be tree-shaken; those that they export for Node cannot.
    'isomorphic-git': './node_modules/isomorphic-git/index.js',
    yaml: './node_modules/yaml/browser/index.js',
    pako: './scripts/pako.js',
  },
  plugins: [inkWithoutTopLevelAwait],
  // Some dependencies are CommonJS, and require Node's own modules.
  banner: { js: 'const require = process.getBuiltinModule;' },
};

const [program] = await Promise.all([
  build({
    ...options,
    // One build for both, so that the package holds their common code once.
    entryPoints: ['source/cli.ts', 'source/index.ts'],
    write: false,
    banner: {},
    supported: { 'top-level-await': false },
  }),
  build({
    ...options,
    entryPoints: ['source/support/windows/watchdog.ts'],
    splitting: false,
    format: 'cjs',
    banner: {},
    // It never starts another watchdog, so it need not know where it is.
    define: { 'import.meta.url': '"file:///C:/"' },
  }),
  writeSchema(),
]);
await writeProgram(program);
if (process.argv.includes('--types')) await writeTypes();

chmodSync('dist/cli.js', 0o755);
writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(Object.keys(program.metafile.inputs)));

async function writeSchema() {
  const contents = `
    import { toJsonSchema } from '@valibot/to-json-schema';
    import { configSchema } from './source/config/schema';
    // JSON Schema cannot say what the custom checks do, so editors accept a little more than the program.
    export default toJsonSchema(configSchema, { typeMode: 'input', ignoreActions: ['check'] });`;
  const { outputFiles } = await build({
    ...options,
    stdin: { contents, resolveDir: '.' },
    splitting: false,
    write: false,
  });
  const { default: schema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/schema.json', `${JSON.stringify({ title: 'release-wizard', ...schema })}\n`);
}

/** One file that needs no other package, not even Node's types. */
async function writeTypes() {
  const { dts } = await import('rollup-plugin-dts');
  const bundle = await rollup({
    input: 'source/index.ts',
    external: /^node:/,
    treeshake: { moduleSideEffects: false },
    plugins: [withoutLibraryComments, dts({ respectExternal: true })],
  });
  const { output } = await bundle.generate({ format: 'es' });
  // dist/ is CommonJS, so these are the types for `require`. Those for `import` point to them.
  writeFileSync(
    'dist/index.d.ts',
    output[0].code
      .replaceAll('NodeJS.ProcessEnv', 'Record<string, string | undefined>')
      .replace(/^( {4})+/gm, (indent) => '\t'.repeat(indent.length / 4)),
  );
  writeFileSync('dist/index.d.mts', "export * from './index.js';\n");
}

/** Packages whose licences differ only in the copyright line share one copy of the text. */
function licencesOf(inputs) {
  const COPYRIGHT = /^[ \t]*copyright +(\(c\)|©|\d).*$/gim;
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = new Map();
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    const whole = file ? readFileSync(`${folder}/${file}`, 'utf8') : '';
    const text = whole.replace(COPYRIGHT, '').trim();
    const key = text.replace(/\s+/g, ' ');
    if (!notices.has(key)) notices.set(key, { holders: [], text });
    notices.get(key).holders.push([`${name} ${version} (${license})`, ...(whole.match(COPYRIGHT) ?? [])].join('\n'));
  }
  const blocks = [...notices.values()].map(({ holders, text }) => `${[...holders, text].join('\n\n')}\n`);
  return blocks.join(`\n${'-'.repeat(80)}\n\n`);
}

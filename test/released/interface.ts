// Describes what scripts can rely on as lists of lines, so that a later version can be compared with an earlier one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { withPullRequests } from '../support/forge-pulls';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';
import { boatyard } from '../support/monorepo';

const CHECKOUT = join(import.meta.dirname, '../..');

/** "tag create --message <>" for each command and flag that the help lists. */
export async function commandLines(repo: Repo, path: string[] = []): Promise<string[]> {
  const help = (await repo.run(...path, '--help')).stdout.split('\nExamples:')[0];
  const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]))?/gm)].flatMap(([, short, long, bracket]) =>
    [short, long]
      .filter(Boolean)
      .map((flag) => [...path, flag + ({ '<': ' <>', '[': ' []' }[bracket] ?? '')].join(' ')),
  );
  const listed = /^Commands:\n((?: .*\n?)+)/m.exec(help)?.[1] ?? '';
  const lines = [...(path.length > 0 ? [path.join(' ')] : []), ...flags];
  for (const [, name] of listed.matchAll(/^ {2}([a-z]+)/gm))
    if (name !== 'help') lines.push(...(await commandLines(repo, [...path, name])));
  return lines;
}

/** "hooks.beforeBump: string" for each key of the JSON Schema, and each type or value that it takes. */
export function configKeys(schema = JSON.parse(readFileSync(join(CHECKOUT, 'dist/schema.json'), 'utf8')), path = '') {
  const { anyOf = [], properties = {}, items, additionalProperties: values } = schema;
  const accepted = schema.enum ?? ('const' in schema ? [schema.const] : [schema.type ?? []].flat());
  return [
    ...accepted.map((value) => `${path}: ${value}`),
    ...anyOf.flatMap((option) => configKeys(option, path)),
    ...Object.entries(properties).flatMap(([key, inner]) => configKeys(inner, path ? `${path}.${key}` : key)),
    ...(items ? configKeys(items, `${path}[]`) : []),
    ...(values ? configKeys(values, `${path}.*`) : []),
  ];
}

export function sourceText() {
  const dir = join(CHECKOUT, 'source');
  return readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => readFileSync(join(dir, path), 'utf8'))
    .join('\n');
}

/** Of values and of types. */
export function exportedNames() {
  const index = join(CHECKOUT, 'source/index.ts');
  const program = ts.createProgram([index], { module: ts.ModuleKind.Preserve, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(index))).map(({ name }) => name);
}

function fieldsOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value === 'object' && value !== null)
    return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, path ? `${path}.${key}` : key));
  return [
    `${path}: ${/(^|\.)(status|code)$|steps\[\]\.name$/.test(path) ? value : value === null ? 'null' : typeof value}`,
  ];
}

/** The exit code and the JSON fields of each command, in a run through all of them. */
export async function answers() {
  const found: Record<string, string[]> = {};
  const ask = async (repo: Repo, name: string, ...args: string[]) => {
    const result = await repo.run(...args, '--json');
    found[name] = [`exit ${result.code}`, ...new Set(fieldsOf(result.json))];
  };
  const repo = lantern({
    'README.md': 'Get lantern 1.4.1.\n',
    'sync/extension.yaml': 'name: sync\nversion: 1.0.0\ndescription: Syncs\nentry: run\nhooks: [post-bump]\n',
    'sync/run': '',
  });
  const remote = repo.addRemote();
  const each = async (...lines: string[]) => {
    for (const line of lines) await ask(repo, line, ...line.split(' '));
  };
  await each('show', 'show --next', 'show --all', 'notes', 'notes 1.4.2', 'check', 'tag list', 'completion bash');
  await each('init --dry-run', 'change minor -m Dim --dry-run', 'extension add sync --dry-run', '--dry-run');
  await each('--nonsense', 'major', '1.0.0 --yes', 'resume --yes', '--yes --no-push', 'auto --yes', 'tag push');
  await each('undo --yes', 'undo --yes --revert --delete-tag', 'tag delete v1.4.2 --yes', 'tag create --yes');
  repo.configure({
    files: [{ path: 'README.md', pattern: 'lantern ${version}' }],
    pipelines: { build: { run: 'touch out', artifacts: ['out'] } },
    extensions: [{ path: 'sync', enabled: false }],
  });
  await each('extension list', 'run build --at v1.4.2', 'check --format text', 'check --fix --yes');
  repo.commit('fix: the readme');
  remote.hook('pre-receive', 'exit 1');
  await each('patch --yes', 'undo --dry-run');

  await ask(lantern().configure({ hooks: { afterBump: 'exit 1' } }), 'a hook that fails', '--yes');
  await ask(lantern().configure({ psuh: false }), 'a wrong config', '--yes');
  await ask(createRepo({ 'package.json': json({ name: 'new' }) }), 'a first release', '--yes');
  await ask(boatyard().commit('feat: row', { 'packages/oar/a.js': '' }), 'a monorepo', '--changed', '--yes');

  await ask(
    lantern()
      .commit('1.5.0', { 'package.json': json({ name: 'lantern', version: '1.5.0' }) })
      .tag('v1.5.0'),
    'explain',
    'explain',
  );
  await ask(lantern({ '.releaserc.yml': 'branches: [main]\n' }), 'explain another tool', 'explain');
  const proposing = await withPullRequests(lantern(), 'github', {
    floatingTags: true,
    publishWith: { command: 'true' },
  });
  await ask(proposing.repo, 'a pull request', '--yes');
  proposing.pulls.merge('merge');
  proposing.repo.git('pull');
  await ask(proposing.repo, 'a merged pull request', '--yes');
  for (const line of ['publish --forge-release --dry-run', 'publish --publish --forge-release --yes'])
    await ask(proposing.repo, line, ...line.split(' '));
  return found;
}

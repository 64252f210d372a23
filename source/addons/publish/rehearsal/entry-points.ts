// The files that a package's manifest points to.
import { posix } from 'node:path';
import { parseJson } from '../../../formats/json';
import { DataNode, FormatError } from '../../../formats/node';
import { uniqueBy } from '../../../support/collections';
import { escapeRegExp } from '../../../support/text';
import type { Archive } from './archive';

export interface EntryPoint {
  field: string;
  path: string;
  /** Any one of these will do. A `*` stands for any text. */
  candidates: string[];
  /** What breaks if it is missing: the whole package, one subpath, or only some tools. */
  need: 'whole' | 'part' | 'optional';
}

/** Under any other condition, such as `source` or `development`, a file is often left out on purpose. */
const RUNTIME_CONDITIONS = ['import', 'require', 'node', 'default', 'module-sync'];
const TOOL_CONDITIONS = ['types', 'browser'];

const plain = (path: string): string => posix.normalize(path.replaceAll('\\', '/')).replace(/^\/|\/$/g, '');

/** pnpm and Yarn put what `publishConfig` has in place of these fields when they pack. */
export function npmEntryPoints(manifest: DataNode, withOverrides = false): EntryPoint[] {
  const field = (key: string): DataNode =>
    withOverrides && manifest.get('publishConfig', key).exists ? manifest.get('publishConfig', key) : manifest.get(key);
  const resolved = (key: string, need: EntryPoint['need'], endings: string[]): EntryPoint[] => {
    const { value } = field(key);
    if (!value || /^(false|null)$/.test(value)) return [];
    const path = plain(value);
    const stem = path.replace(/\.[cm]?[jt]s$/, '');
    const others = key === 'main' ? [path] : [path, stem];
    const candidates = others.flatMap((base) => [
      base,
      ...endings.flatMap((ending) => [base + ending, posix.join(base, `index${ending}`)]),
    ]);
    return [{ field: key, path, candidates: [...candidates, `${path}/package.json`], need }];
  };
  const exported = (node: DataNode, need: EntryPoint['need']): EntryPoint[] => {
    if (node.value !== undefined)
      return node.value.startsWith('./') && !node.value.endsWith('/')
        ? [{ field: 'exports', path: plain(node.value), candidates: [plain(node.value)], need }]
        : [];
    return node.entries.flatMap(([key, child]) => {
      // Node takes the first of a list.
      if (key === '.' || key === '0' || RUNTIME_CONDITIONS.includes(key)) return exported(child, need);
      if (key.startsWith('./')) return exported(child, key.includes('*') || need === 'optional' ? 'optional' : 'part');
      return TOOL_CONDITIONS.includes(key) ? exported(child, 'optional') : [];
    });
  };
  const bin = field('bin');
  const hasExports = field('exports').exists;
  const all = [
    ...exported(field('exports'), 'whole'),
    ...resolved('main', hasExports ? 'optional' : 'whole', ['.js', '.json', '.node']),
    ...(bin.value ? [bin.value] : bin.values).map((path): EntryPoint => ({
      field: 'bin',
      path: plain(path),
      candidates: [plain(path)],
      need: 'whole',
    })),
    ...resolved('module', 'optional', ['.js', '.mjs', '.ts']),
    ...['types', 'typings'].flatMap((key) =>
      manifest.get('typesVersions').exists ? [] : resolved(key, 'optional', ['.d.ts', '.ts']),
    ),
  ];
  return uniqueBy([...all.filter(({ need }) => need === 'whole'), ...all], ({ path }) => path);
}

/** The package.json in an archive. */
export function packedManifest(archive: Archive): DataNode {
  try {
    return parseJson(
      archive
        .get('package.json')?.()
        .replace(/^\ufeff/, '') ?? '{}',
    );
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return DataNode.missing;
  }
}

/** A wheel's commands. One whose module belongs to a dependency is left out. */
export function wheelEntryPoints(archive: Archive, packageName: string): EntryPoint[] {
  const text = [...archive].find(([path]) => path.endsWith('.dist-info/entry_points.txt'))?.[1]() ?? '';
  const scripts = [...text.matchAll(/^\[(?:console|gui)_scripts\]\s*$((?:\n(?!\[).*)*)/gm)]
    .map(([, lines]) => lines)
    .join('\n');
  const own = new Set([
    packageName.toLowerCase().replace(/[-.]+/g, '_'),
    ...[...archive.keys()].map((path) => path.split('/')[0]),
  ]);
  return [...scripts.matchAll(/=\s*([\w.]+)/g)].flatMap(([, name = '']): EntryPoint[] => {
    const path = name.replaceAll('.', '/');
    const candidates = [`${path}.*`, `${path}/*`, `*.data/*/${path}.*`, `*.data/*/${path}/*`, '*.pth'];
    return own.has(name.split('.')[0]) ? [{ field: 'scripts', path: `${path}.py`, candidates, need: 'optional' }] : [];
  });
}

export function isPacked({ candidates }: EntryPoint, archive: Archive): boolean {
  return candidates.some((candidate) => {
    if (!candidate.includes('*')) return archive.has(candidate);
    const pattern = new RegExp(`^${candidate.split('*').map(escapeRegExp).join('.*')}$`);
    return [...archive.keys()].some((path) => pattern.test(path));
  });
}

// A commit that changes a shared table, such as a catalog or `[workspace.dependencies]`, changes the packages that inherit from it.
import { isDeepStrictEqual } from 'node:util';
import { asRecord } from '../config/tools/translator';
import { FormatError } from '../formats/node';
import type { TextReader } from '../git/old-texts';
import type { Commit } from '../git/types';
import type { Package, Project } from '../project/project';
import { cached, groupBy } from '../support/collections';
import type { Member } from './members';

/** For each such commit, those packages, with the name of a value that each of them takes. */
export async function findInheritors(
  { packages, manifests }: Pick<Project, 'packages' | 'manifests'>,
  members: readonly Member[],
  commits: readonly Commit[],
  mayMatter: (commit: Commit) => boolean,
  textAt: TextReader,
): Promise<Map<string, Map<Package, string>>> {
  const heirs = [
    ...packages.flatMap((pkg) => pkg.manifests.map((manifest) => ({ pkg, manifest }))),
    ...members.flatMap(({ dir, shippedBy }) =>
      manifests
        .filter((manifest) => manifest.dir === dir)
        .flatMap((manifest) => shippedBy.map((pkg) => ({ pkg, manifest }))),
    ),
  ];
  const byFile = groupBy(
    heirs.flatMap(({ pkg, manifest }) => (manifest.inherited ?? []).map((value) => ({ pkg, ...value }))),
    ({ path }) => path,
  );
  const inheritors = new Map<string, Map<Package, string>>();
  const edits = commits.flatMap((commit) => {
    const {
      oid,
      parents: [parent],
      files,
    } = commit;
    return files.flatMap((path) =>
      parent !== undefined && byFile.has(path) && mayMatter(commit) ? { oid, parent, path } : [],
    );
  });
  await Promise.all(
    edits.map(async ({ oid, parent, path }) => {
      const [before, after] = await Promise.all(
        [parent, oid].map(async (commit) => dataIn(path, await textAt(commit, path))),
      );
      for (const { pkg, keys } of byFile.get(path) ?? []) {
        const [old, changed] = [valueAt(before, keys), valueAt(after, keys)];
        // A value that is new comes with a change of the manifests that use it.
        if (old !== undefined && !isDeepStrictEqual(old, changed))
          cached(inheritors, oid, () => new Map<Package, string>()).set(pkg, `${keys.at(-1)} in ${path}`);
      }
    }),
  );
  return inheritors;
}

/** Undefined for a text that was broken at that commit. */
async function dataIn(path: string, text = ''): Promise<unknown> {
  const parse = path.endsWith('.toml')
    ? (await import('../formats/toml')).parseTomlData
    : path.endsWith('.json')
      ? (await import('../formats/json')).parseJsonData
      : (await import('../formats/yaml')).parseYamlData;
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

const valueAt = (data: unknown, keys: readonly string[]): unknown =>
  keys.reduce((inner, key) => asRecord(inner)[key], data);

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cached, isDefined, pluck, sole, unique } from '../../support/collections';
import { needsSystemGit } from '../choose-adapter';
import { indexPath, unsupportedStorage } from '../git-dir';
import { indexEntriesOf, readIndex, type IndexFile } from '../index-file';
import { NEAR_COMMITS } from '../near-commits';
import { parseTagDetails, splitObject } from '../objects';
import { listRefs, readHead, readRef } from '../ref-files';
import type { Commit, GitReader, GitSetup, Tag } from '../types';
import { attributeLookup } from './attributes';
import { CommitGraph, type GraphCommit } from './commit-graph';
import { toCheckedOut } from './line-endings';
import { ObjectStore } from './objects';
import { readStatus } from './status';

export function isomorphicReader(setup: GitSetup): GitReader {
  const isRewritten = listRefs(setup, 'refs/replace/').size > 0 || existsSync(join(setup.commonDir, 'info/grafts'));
  const unsupported = unsupportedStorage(setup) ?? (isRewritten && 'replace refs or grafts change its history');
  if (unsupported) throw needsSystemGit('release', unsupported);
  const objects = new ObjectStore(setup);
  const graph = new CommitGraph(setup, objects);
  const attributesOf = attributeLookup(setup);
  const asPromise = <T>(compute: () => T): Promise<T> => Promise.resolve().then(compute);

  function currentIndex(): IndexFile {
    const index = readIndex(indexPath(setup));
    if (index.unsupported) throw needsSystemGit('release', index.unsupported);
    return index;
  }

  async function readTag(name: string, oid: string): Promise<Tag | undefined> {
    let date: Date | undefined;
    for (let at = oid, object = await objects.find(at); object; object = await objects.find(at)) {
      const { header } = splitObject(object.content);
      date ??= new Date(Number(/> (\d+)/.exec(header('tagger')[0] ?? header('committer')[0] ?? '')?.[1] ?? 0) * 1000);
      if (object.type !== 'tag') return object.type === 'commit' ? { name, oid, commit: at, date } : undefined;
      at = header('object')[0] ?? '';
    }
    return undefined;
  }

  async function filesOf({ tree, parents: [parent, merged] }: GraphCommit): Promise<string[]> {
    return merged ? [] : (await objects.diff(parent && (await graph.get(parent)).tree, tree)).map(({ path }) => path);
  }

  return {
    head: () => asPromise(() => readHead(setup)),
    resolve: (ref) => asPromise(() => readRef(setup, ref)),
    trackedFiles: () => asPromise(() => currentIndex().paths()),
    status: async () => readStatus(setup, objects, currentIndex().entries(), attributesOf),
    async tags() {
      const tags: (Tag | undefined)[] = [];
      for (const [name, oid] of listRefs(setup, 'refs/tags/')) tags.push(await readTag(name, oid));
      return tags.filter(isDefined).sort((a, b) => (a.name < b.name ? -1 : 1));
    },
    tagDetails: (tags) => Promise.all(tags.map(async ({ oid }) => parseTagDetails(await objects.read(oid)))),
    async log({ from, exclude = [], limit = Infinity, withFiles }) {
      const commits: Commit[] = [];
      for await (const commit of exclude.length > 0
        ? await graph.range([from].flat(), exclude)
        : graph.walk([from].flat())) {
        const { oid, parents, authoredAt, author, message } = commit;
        if (
          commits.push({ oid, parents, authoredAt, author, message, files: withFiles ? await filesOf(commit) : [] }) >=
          limit
        )
          break;
      }
      return commits;
    },
    async findCommits(ids) {
      const { commit: head } = readHead(setup);
      const oids: string[] = [];
      // Only HEAD's history is searched, which spares an index of all objects.
      for await (const { oid } of graph.walk(head ? [head] : []))
        if (ids.some((id) => oid.startsWith(id))) oids.push(oid);
      return ids.map((id) => sole(oids.filter((oid) => oid.startsWith(id))));
    },
    reachable: (commits, from) => graph.reachable(commits, from),
    async refsContaining(commit) {
      const tips: { ref: string; tip: string }[] = [];
      for (const prefix of ['refs/remotes/', 'refs/tags/']) {
        for (const [name, oid] of listRefs(setup, prefix)) {
          const tip = oid.startsWith('ref: ') ? undefined : (await readTag(name, oid))?.commit;
          if (tip) tips.push({ ref: prefix + name, tip });
        }
      }
      const newer = new Set((await graph.range(pluck(tips, 'tip'), [commit])).map(({ oid }) => oid));
      const containing: string[] = [];
      for (const { ref, tip } of tips) {
        if (tip === commit || (newer.has(tip) && (await graph.reachable([commit], tip)).size > 0)) containing.push(ref);
      }
      return containing;
    },
    commonAncestor: (commits) => graph.commonAncestor(unique(commits)),
    changes: async (from, to) => objects.diff(await objects.treeOf(from), await objects.treeOf(to)),
    async treeEntries(commit, paths) {
      const tree = await objects.treeOf(commit);
      return (await Promise.all(paths.map((path) => objects.entry(tree, path)))).filter(isDefined);
    },
    indexEntries: (paths) => asPromise(() => indexEntriesOf(currentIndex(), paths)),
    readBlobs: (oids) => Promise.all(oids.map(async (oid) => (await objects.find(oid))?.content ?? Buffer.alloc(0))),
    async readFiles(files) {
      const trees = new Map<string, Promise<string>>();
      const contents: (Buffer | undefined)[] = [];
      for (const { commit, path } of files) {
        const entry = await objects.entry(await cached(trees, commit, () => objects.treeOf(commit)), path);
        contents.push(entry && (await objects.find(entry.oid))?.content);
      }
      return contents;
    },
    async commitsNear(commits) {
      const found = new Map<string, Commit>();
      for (const [tip, steps] of commits.flatMap((oid) => NEAR_COMMITS.map((way) => [oid, way] as const))) {
        let oid: string | undefined = tip;
        for (const parent of steps) oid &&= (await graph.get(oid)).parents[parent - 1];
        if (oid === undefined || found.has(oid)) continue;
        const commit = await graph.get(oid);
        const { parents, authoredAt, author, message } = commit;
        found.set(oid, { oid, parents, authoredAt, author, message, files: await filesOf(commit) });
      }
      return [...found.values()];
    },
    attributes: (paths) => asPromise(() => new Map(paths.map((path) => [path, attributesOf(path)]))),
    checkedOut: async ({ path, oid }) => toCheckedOut(await objects.read(oid), attributesOf(path), setup.config),
  };
}

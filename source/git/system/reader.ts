// Reads take no lock, and do not depend on the user's locale or pathspec settings.
import { cached, isDefined, unique, uniqueBy } from '../../support/collections';
import { NEAR_COMMITS, nearCommitsIn } from '../near-commits';
import { parseTagDetails } from '../objects';
import { CONVERTING_ATTRIBUTES, type Attributes, type Commit, type FileChange, type GitReader } from '../types';
import { fields, git, lines, tryGit, type GitFolder } from './command';
import { objectReader } from './object-reader';
import { parseLog, parseRawDiff } from './output';

const READ_ENV = { LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', GIT_LITERAL_PATHSPECS: '1', GIT_TERMINAL_PROMPT: '0' };
// Git would load the index even to compare commits. A missing index counts as empty, which saves that time.
const HISTORY_ENV = { ...READ_ENV, GIT_INDEX_FILE: '/nonexistent/index' };
const RAW_DIFF = ['diff-tree', '-r', '-z', '--no-renames', '--no-abbrev', '--no-textconv'];
const PLAIN_LOG =
  '-c log.showRoot=true log --no-show-signature --no-color --no-notes --no-renames --encoding=UTF-8'.split(' ');

const LOG_FORMAT = '--format=%x00%at %H %P%n%an <%ae>%x00%B';

/** Past this many paths, listing everything is quicker, and stays within the limit on a command's length. */
const MAX_PATHSPECS = 100;
/** More revisions than this could pass the limit on a command's length. */
const MAX_REVISIONS = 100;

export function systemReader(setup: GitFolder): GitReader {
  const read = (args: string[], input?: string): Promise<Buffer> => git(setup, args, { env: READ_ENV, input });
  const readHistory = (args: string[], input?: string): Promise<Buffer> =>
    git(setup, args, { env: HISTORY_ENV, input });
  // With `--stdin`, git waits for the end of its input, which Node sends only when it has nothing else to do.
  const readRevisions = (args: string[], revisions: readonly string[]): Promise<Buffer> =>
    revisions.length > MAX_REVISIONS
      ? readHistory([...args, '--stdin'], lines(revisions))
      : readHistory([...args, ...revisions, '--']);
  const ask = async (...args: string[]): Promise<string | undefined> => {
    const { code, stdout } = await tryGit(setup, args, { env: READ_ENV });
    return code === 0 ? stdout.toString().trim() : undefined;
  };
  const readNamed = objectReader({ root: setup.root, env: { ...setup.env, ...HISTORY_ENV } });
  // An object that is missing, such as a submodule's commit, reads as empty.
  const readObjects = async (oids: readonly string[]): Promise<Buffer[]> =>
    (await readNamed(oids)).map((object) => object?.content ?? Buffer.alloc(0));
  /** The commit that each object leads to. Undefined for one that is missing, or is no commit. */
  const peel = async (oids: readonly string[]): Promise<(string | undefined)[]> => {
    if (oids.length === 0) return [];
    const output = await read(['cat-file', '--batch-check=%(objectname)'], lines(oids.map((oid) => `${oid}^{commit}`)));
    return output
      .toString()
      .split('\n', oids.length)
      .map((line) => (/^\w+$/.test(line) ? line : undefined));
  };
  const listPaths = async (args: string[], paths: readonly string[]): Promise<[string[], string][]> => {
    if (paths.length === 0) return [];
    const wanted = new Set(paths);
    return fields(await read([...args, '--', ...(paths.length > MAX_PATHSPECS ? [] : paths)])).flatMap(
      (line): [string[], string][] => {
        const path = line.slice(line.indexOf('\t') + 1);
        return wanted.has(path) ? [[line.slice(0, line.indexOf('\t')).split(' '), path]] : [];
      },
    );
  };

  // Commits never change, so an answer stays right.
  const logs = new Map<string, Promise<Commit[]>>();
  const diffs = new Map<string, Promise<FileChange[]>>();
  const log: GitReader['log'] = ({ from, exclude = [], limit, withFiles }) => {
    const options = [...(limit === undefined ? [] : [`-${limit}`]), ...(withFiles ? ['--name-only'] : [])];
    const args = [
      ...PLAIN_LOG,
      '-z',
      LOG_FORMAT,
      ...options,
      ...[from].flat(),
      ...exclude.map((oid) => `^${oid}`),
      '--',
    ];
    return cached(logs, args.join('\0'), async () => parseLog(await readHistory(args)));
  };

  /** Whether `from` descends from each commit, and from any other that the walk tells about. A missing one is left out. */
  async function findAncestors(commits: string[], from: string): Promise<[oid: string, isAncestor: boolean][]> {
    const [only] = commits;
    if (only !== undefined && commits.length === 1) {
      // Use the log since that commit: it shows whether it is an ancestor, and is usually needed next anyway.
      const since = await log({ from, exclude: commits }).catch(async (error: unknown) => {
        // Any other failure would pass for "not an ancestor", and so hide the last release.
        if ((await peel([only, from])).every(isDefined)) throw error;
      });
      if (!since) return [];
      return [
        ...since.map(({ oid }): [string, boolean] => [oid, true]),
        [only, since.some(({ parents }) => parents.includes(only))],
      ];
    }
    const walk = async (tips: string[]): Promise<[string, boolean][]> => {
      const beyond = (await readRevisions(['rev-list'], [...tips, `^${from}`])).toString().split('\n');
      const unreached = new Set(beyond);
      return [...tips, ...beyond].map((oid) => [oid, !unreached.has(oid)]);
    };
    // One missing commit fails the whole walk.
    return walk(commits).catch(async () => walk((await peel(commits)).filter(isDefined)));
  }

  /** For each commit, the cached result that has its nearby commits. */
  const nearby = new Map<string, Promise<Map<string, Commit>>>();
  async function readNear(commits: readonly string[]): Promise<Map<string, Commit>> {
    const names = commits.flatMap((oid) => NEAR_COMMITS.map((steps) => [oid, ...steps].join('^')));
    const options = ['--name-only', '--no-walk=unsorted', '--ignore-missing'];
    const found = parseLog(await readRevisions([...PLAIN_LOG, '-z', LOG_FORMAT, ...options], names));
    return new Map(found.map((commit) => [commit.oid, commit]));
  }

  const ancestry = new Map<string, Map<string, boolean>>();
  // One walk at a time, since each may answer the next question too.
  let walking: Promise<unknown> = Promise.resolve();

  return {
    async head() {
      const [commit, ref] = (await ask('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD', '--'))?.split('\n') ?? [];
      return { commit, branch: /^refs\/heads\/(.+)/.exec(ref ?? (await ask('symbolic-ref', '-q', 'HEAD')) ?? '')?.[1] };
    },
    resolve: (ref) => ask('show-ref', '--verify', '--hash', ref),
    trackedFiles: async () => fields(await read(['ls-files', '-z'])),
    async status() {
      const ignoring = ['--untracked-files=no', '--no-renames', '--no-branch', '--ignore-submodules=untracked'];
      const output = await read(['status', '--porcelain', '-z', ...ignoring]);
      return fields(output).map((line) => ({
        path: line.slice(3),
        staged: line[0] !== ' ',
        unstaged: line[1] !== ' ',
        isConflicted: /^(U.|.U|AA|DD)/.test(line),
      }));
    },
    async tags() {
      const format = '%(refname:strip=2) %(objectname) %(creatordate:unix) %(objecttype) %(*objecttype) %(*objectname)';
      const output = await read(['for-each-ref', `--format=${format}`, 'refs/tags']);
      const rows = output
        .toString()
        .split('\n')
        .map((line) => line.split(' '));
      // Before git 2.45, a tag of a tag is peeled only once.
      const nested = rows.filter(([, , , , innerType]) => innerType === 'tag');
      const peeled = await peel(nested.map(([, oid = '']) => oid));
      return rows.flatMap((row) => {
        const [name = '', oid = '', seconds, type, innerType, inner] = row;
        const commit =
          type === 'commit' ? oid : innerType === 'commit' ? inner : innerType && peeled[nested.indexOf(row)];
        return commit ? [{ name, oid, commit, date: new Date(Number(seconds) * 1000) }] : [];
      });
    },
    tagDetails: async (tags) => (await readObjects(tags.map(({ oid }) => oid))).map(parseTagDetails),
    log,
    findCommits: peel,
    async reachable(commits, from) {
      const known = cached(ancestry, from, () => new Map([[from, true]]));
      const walk = walking.then(async () => {
        const open = unique(commits).filter((commit) => !known.has(commit));
        for (const [oid, isAncestor] of open.length > 0 ? await findAncestors(open, from) : [])
          known.set(oid, isAncestor);
      });
      walking = walk.catch(() => {});
      await walk;
      return new Set(commits.filter((commit) => known.get(commit)));
    },
    async refsContaining(commit) {
      const output = await ask(
        'for-each-ref',
        '--format=%(refname)',
        '--contains',
        commit,
        'refs/remotes',
        'refs/tags',
      );
      return output ? output.split('\n') : [];
    },
    async commonAncestor(commits) {
      let remaining = [...new Set(commits)];
      while (remaining.length > 1) {
        const base = await ask('merge-base', '--octopus', ...remaining.slice(0, 500));
        if (base === undefined) return undefined;
        remaining = [base, ...remaining.slice(500)];
      }
      return remaining[0];
    },
    changes: (from, to) =>
      cached(diffs, from + to, async () => parseRawDiff(await readHistory([...RAW_DIFF, from, to]))),
    async treeEntries(commit, paths) {
      const rows = await listPaths(['ls-tree', '-r', '-z', commit], paths);
      return rows.map(([[mode = '', , oid = ''], path]) => ({ path, oid, mode: parseInt(mode, 8) }));
    },
    async indexEntries(paths) {
      const rows = await listPaths(['ls-files', '-z', '--stage', '-v'], paths);
      return rows.map(([[flag = '', mode = '', oid = ''], path]) => ({
        path,
        oid,
        mode: parseInt(mode, 8),
        isHidden: /[Sa-z]/.test(flag),
      }));
    },
    readBlobs: readObjects,
    async readFiles(files) {
      // Git reads one name a line, so a path with a line break cannot be asked for.
      const names = files.map(({ commit, path }) => `${commit}:${/[\r\n]/.test(path) ? '' : path}`);
      return (await readNamed(names)).map((object) => (object?.type === 'blob' ? object.content : undefined));
    },
    async commitsNear(commits) {
      const open = commits.filter((oid) => !nearby.has(oid));
      if (open.length > 0) {
        const reading = readNear(open);
        for (const oid of open) nearby.set(oid, reading);
        reading.catch(() => open.forEach((oid) => nearby.delete(oid)));
      }
      const found = await Promise.all(
        commits.map(async (oid) => nearCommitsIn((await nearby.get(oid)) ?? new Map(), oid)),
      );
      return uniqueBy(found.flat(), ({ oid }) => oid);
    },
    async attributes(paths) {
      const byPath = new Map(paths.map((path): [string, Attributes] => [path, {}]));
      if (paths.length === 0) return byPath;
      const answers = fields(
        await read(
          ['check-attr', '-z', '--stdin', ...CONVERTING_ATTRIBUTES],
          paths.map((path) => `${path}\0`).join(''),
        ),
      );
      for (let at = 0; at < answers.length; at += 3) {
        const [path = '', name = '', value] = answers.slice(at, at + 3);
        if (value !== 'unspecified') Object.assign(byPath.get(path) ?? {}, { [name]: value });
      }
      return byPath;
    },
    checkedOut: ({ path, oid }) => read(['cat-file', '--filters', `--path=${path}`, oid]),
  };
}

// A history that exists only in memory, for tests of the ledger, the planner and the checks. No git runs.
import { createHash } from 'node:crypto';
import { readingOf, rowsOf } from '../../source/changes/between';
import { changesOf } from '../../source/changes/row';
import { remainderOf } from '../../source/changes/shipped';
import { walkOf } from '../../source/changes/walk';
import { checkPlan } from '../../source/checks/check-plan';
import { readReleasedTree } from '../../source/checks/released-tree';
import { CommitRanges } from '../../source/commits/ranges';
import { loadConfig } from '../../source/config/load';
import { folderSetup } from '../../source/git/folder';
import { NEAR_COMMITS } from '../../source/git/near-commits';
import type { Commit, GitReader, Tag } from '../../source/git/types';
import { contextOf } from '../../source/operations/read-context';
import type { ReleaseOptions } from '../../source/plan/context';
import { editsOf } from '../../source/plan/plan';
import { defaultChoices, planRelease } from '../../source/plan/plan-release';
import { detectProject } from '../../source/project/detect-project';
import { json, RELEASE_EPOCH, temporaryDir, writeFiles } from './sandbox';

/** Content by path. Null deletes the file. */
type Edits = Record<string, string | null>;
type Tree = Record<string, string>;

const changedBetween = (a: Tree = {}, b: Tree = {}) =>
  Object.keys({ ...a, ...b }).filter((path) => a[path] !== b[path]);

export const manifest = (name: string, version?: string, more = {}) => json({ name, version, ...more });

export class Story {
  /** Oldest first. */
  private readonly commits = new Map<string, Commit & { tree: Tree }>();
  private readonly branches = new Map<string, string>();
  private tags: Tag[] = [];
  private branch = 'main';

  get head() {
    return this.branches.get(this.branch);
  }

  private get tree() {
    return this.commits.get(this.head)?.tree ?? {};
  }

  private get now() {
    return RELEASE_EPOCH - 86_400 + this.commits.size * 60;
  }

  /** The id of the last commit with this subject. */
  id(subject: string) {
    return [...this.commits.values()].findLast(({ message }) => message.split('\n')[0] === subject).oid;
  }

  commit(message: string, edits: Edits = {}, { merged = undefined, authoredAt = this.now } = {}) {
    const tree = Object.fromEntries(Object.entries({ ...this.tree, ...edits }).filter(([, text]) => text !== null));
    const oid = createHash('sha1').update(`${this.commits.size}`).digest('hex');
    const files = merged ? [] : changedBetween(this.tree, tree);
    this.commits.set(oid, { oid, parents: [this.head, merged].filter(Boolean), authoredAt, message, files, tree });
    this.branches.set(this.branch, oid);
    return this;
  }

  /** A commit that adds a source file in each folder. */
  change(message: string, ...dirs: string[]) {
    const paths = (dirs.length > 0 ? dirs : ['']).map((dir) => `${dir && `${dir}/`}src/${this.commits.size}.js`);
    return this.commit(message, Object.fromEntries(paths.map((path) => [path, message])));
  }

  tag(...names: string[]) {
    this.tags.push(
      ...names.map((name) => ({ name, oid: this.head, commit: this.head, date: new Date(this.now * 1000) })),
    );
    return this;
  }

  /** A new branch starts here, or with `isOrphan` from nothing. */
  switch(branch: string, { isOrphan = false } = {}) {
    if (!this.branches.has(branch) && !isOrphan) this.branches.set(branch, this.head);
    this.branch = branch;
    return this;
  }

  private editsOn(branch: string): Edits {
    const own = this.log([this.branches.get(branch)], [this.head]).flatMap(({ files }) => files);
    const { tree } = this.commits.get(this.branches.get(branch));
    return Object.fromEntries(own.map((path) => [path, tree[path] ?? null]));
  }

  merge(branch: string, message = `Merge branch '${branch}'`) {
    return this.commit(message, this.editsOn(branch), { merged: this.branches.get(branch) });
  }

  squash(branch: string, message: string) {
    return this.commit(message, this.editsOn(branch));
  }

  cherryPick(subject: string) {
    const { message, files, tree, authoredAt } = this.commits.get(this.id(subject));
    return this.commit(message, Object.fromEntries(files.map((path) => [path, tree[path] ?? null])), { authoredAt });
  }

  revert(subject: string) {
    return this.commit(
      `Revert "${subject}"\n\nThis reverts commit ${this.id(subject)}.`,
      Object.fromEntries(this.commits.get(this.id(subject)).files.map((path) => [path, null])),
    );
  }

  move(from: string, to: string, edits: Edits = {}) {
    const own = Object.entries(this.tree).filter(([path]) => path.startsWith(`${from}/`));
    const moved = own.flatMap(([path, text]) => [
      [path, null],
      [to + path.slice(from.length), text],
    ]);
    return this.commit(`chore: move ${from}`, { ...Object.fromEntries(moved), ...edits });
  }

  private ancestors(tips: readonly string[]) {
    const found = new Set(tips.filter(Boolean));
    for (const oid of found) for (const parent of this.commits.get(oid).parents) found.add(parent);
    return found;
  }

  private log(from: readonly string[], exclude: readonly string[] = []) {
    const [wanted, unwanted] = [this.ancestors(from), this.ancestors(exclude)];
    return [...this.commits.values()].filter(({ oid }) => wanted.has(oid) && !unwanted.has(oid)).reverse();
  }

  private reader(): Partial<GitReader> {
    const { commits } = this;
    const treeAt = (commit: string) => commits.get(commit).tree;
    const near = (oid: string) =>
      NEAR_COMMITS.map((steps) => steps.reduce((at, nth) => commits.get(at)?.parents[nth - 1], oid));
    return {
      head: async () => ({ commit: this.head, branch: this.branch }),
      resolve: async (ref) => this.branches.get(ref.replace('refs/heads/', '')),
      trackedFiles: async () => Object.keys(this.tree).sort(),
      tags: async () => this.tags,
      tagDetails: async () => [],
      log: async ({ from, exclude, limit, withFiles }) =>
        this.log([from].flat(), exclude)
          .slice(0, limit)
          .map((commit) => ({ ...commit, files: withFiles ? commit.files : [] })),
      findCommits: async (ids) => ids.map((id) => [...commits.keys()].find((oid) => oid.startsWith(id))),
      reachable: async (oids, from) => new Set(oids.filter((oid) => this.ancestors([from]).has(oid))),
      refsContaining: async (oid) =>
        this.tags.filter(({ commit }) => this.ancestors([commit]).has(oid)).map(({ name }) => `refs/tags/${name}`),
      commonAncestor: async (oids) =>
        [...commits.keys()].findLast((oid) => oids.length > 0 && oids.every((tip) => this.ancestors([tip]).has(oid))),
      changes: async (from, to) => changedBetween(treeAt(from), treeAt(to)).map((path) => ({ path })),
      treeEntries: async (commit, paths) =>
        paths
          .filter((path) => path in treeAt(commit))
          .map((path) => ({ path, oid: `${commit}:${path}`, mode: 0o100644 })),
      readBlobs: async (oids) => oids.map((oid) => Buffer.from(treeAt(oid.slice(0, 40))[oid.slice(41)])),
      readFiles: async (files) =>
        files.map(({ commit, path }) => (path in treeAt(commit) ? Buffer.from(treeAt(commit)[path]) : undefined)),
      commitsNear: async (oids) => oids.flatMap(near).flatMap((oid) => commits.get(oid) ?? []),
    };
  }

  /** What a release would be planned from. `sparse` are folders that are not checked out. */
  async context({ config = {}, sparse = [], ...options }: ReleaseOptions & { sparse?: string[] } = {}) {
    const root = temporaryDir();
    writeFiles(
      root,
      Object.fromEntries(Object.entries(this.tree).filter(([path]) => !sparse.some((dir) => path.startsWith(dir)))),
    );
    const env = { HOME: root, SOURCE_DATE_EPOCH: String(RELEASE_EPOCH) };
    const repository = { ...folderSetup(root, env), mode: 'auto', hasSystemGit: false, reader: this.reader() };
    const loaded = await loadConfig({ root, cwd: '', env, overrides: config });
    const checkout = { ...loaded, repository, cwd: '', options, isExcluded: () => false, status: async () => [] };
    return contextOf(await detectProject(checkout), { ...options, config });
  }

  /** The checked plan of `--yes` in a clean repository. `ledger` has a line for each row, such as `oar counted fix: a`. */
  async plan(options?: Parameters<Story['context']>[0]) {
    const context = await this.context(options);
    const draft = await planRelease(context, defaultChoices(context), []);
    const checked = checkPlan(draft, {
      ...CLEAN,
      indexed: Object.keys(this.tree).map((path) => ({ path })),
      releasedTree: await readReleasedTree(draft),
    });
    const changes = checked.changes();
    return {
      tags: checked.plan.releases.map(({ tag }) => tag),
      reasons: checked.plan.releases.map(({ reason }) => reason),
      notes: checked.plan.releases.flatMap(({ notes }) =>
        [...notes.matchAll(/^[-*] (.*?)(?: \(.*\))?$/gm)].map(([, text]) => text),
      ),
      files: Object.fromEntries(editsOf(checked.plan).map(({ path, after }) => [path, after])),
      problems: checked.problems.map(({ code }) => code),
      warnings: checked.warnings.map(({ code }) => code),
      messages: checked.warnings.map(({ message }) => message).join('\n'),
      ledger: changes.map((change) => `${change.package ?? '-'} ${change.outcome} ${change.subject}`),
      why: (subject: string) => changes.find((change) => change.subject === subject)?.why,
    };
  }
}

/** What git and the disk would say of a clean repository. */
export const CLEAN = {
  status: [],
  hasIdentity: true,
  readOnly: new Map(),
  unread: [],
  dirty: [],
  branches: [],
  adapters: { commit: {}, tag: {}, push: {} },
  adapterProblems: [],
  workflowWarnings: [],
  ofSteps: { problems: [], warnings: [] },
};

/** npm package `skiff`, released as v1.4.2. */
export const skiff = (files: Edits = {}, version = '1.4.2') =>
  new Story().commit('chore: start', { 'package.json': manifest('skiff', version), ...files }).tag(`v${version}`);

/** An npm workspace. Each member is at 1.0.0 and tagged, unless it is private. */
export function yard(members: Record<string, object>, files: Edits = {}) {
  const story = new Story().commit('chore: start', {
    'package.json': json({ name: 'yard', private: true, workspaces: ['packages/*', 'libs/*'] }),
    ...Object.fromEntries(
      Object.entries(members).map(([name, more]) => [`packages/${name}/package.json`, manifest(name, '1.0.0', more)]),
    ),
    ...files,
  });
  return story.tag(
    ...Object.keys(members)
      .filter((name) => !('private' in members[name]))
      .map((name) => `${name}@1.0.0`),
  );
}

/** The changes that these commits, newest first, bring to a repository's only package. */
export function changesOfCommits(commits: Commit[], rules = {}) {
  const pkg = { isMain: true, dir: '', releases: [] };
  const facts = { members: [], unread: [], moves: [], watchers: [], inheritors: new Map(), imported: new Set() };
  const walk = walkOf({ packages: [pkg] }, new CommitRanges(commits), commits[0]?.oid, facts);
  return changesOf(rowsOf(readingOf(walk, rules), pkg, remainderOf(commits)));
}

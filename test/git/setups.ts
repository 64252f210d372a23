// Ways in which a repository can be set up. Each gives `lantern` with a feature to release.
import { chmodSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRepo, lantern, Repo } from '../support/repo';
import { json } from '../support/sandbox';

interface Setup {
  make: () => Repo;
  /** What isomorphic-git cannot do here, so that system git must. */
  needsSystem?: RegExp;
  /** The problem that stops a release with either adapter. */
  refusal?: string;
  args?: string[];
  /** The file that holds the version, and others that the commit changes. */
  changed?: string[];
}

const after =
  (prepare: (repo: Repo) => unknown, files = {}) =>
  () => {
    const repo = lantern({ 'docs/guide.md': 'Guide\n', 'docs-old.md': 'Old\n', ...files });
    prepare(repo);
    return repo;
  };

/** Checks the files out again under the settings that now hold. */
function recheckout(repo: Repo) {
  rmSync(repo.path('package.json'));
  repo.git('checkout', '--', '.');
}

export const setups: Record<string, Setup> = {
  plain: { make: after(() => {}) },
  'packed refs and objects': { make: after((repo) => repo.git('gc', '--quiet')) },
  'a linked worktree': {
    make() {
      const main = lantern();
      main.git('worktree', 'add', '-b', 'side', '../linked');
      return new Repo(main.path('../linked'), main.env);
    },
  },
  'inside a submodule': {
    make() {
      const outer = createRepo({ 'README.md': '' });
      outer.git('-c', 'protocol.file.allow=always', 'submodule', 'add', lantern().dir, 'inner');
      return new Repo(outer.path('inner'), outer.env);
    },
    args: ['--no-push'],
  },
  'holding a submodule': {
    make: after((repo) => {
      repo.git('-c', 'protocol.file.allow=always', 'submodule', 'add', createRepo({ VERSION: '1.4.2' }).dir, 'inner');
      repo.commit('chore: add a submodule');
    }),
  },
  'index version 4': {
    make: after((repo) => repo.git('update-index', '--index-version', '4')),
    needsSystem: /version 4/,
  },
  'a split index': { make: after((repo) => repo.git('update-index', '--split-index')), needsSystem: /split/ },
  'a sparse checkout': {
    make: after((repo) => repo.git('sparse-checkout', 'set', '--cone', '--no-sparse-index', 'source')),
  },
  'a sparse index': {
    make: after((repo) => repo.git('sparse-checkout', 'set', '--cone', '--sparse-index', 'source')),
    needsSystem: /sparse/,
  },
  'skip-worktree on another file': {
    make: after((repo) => {
      repo.git('update-index', '--skip-worktree', 'docs/guide.md');
      repo.write({ 'docs/guide.md': 'Private\n' });
    }),
  },
  'skip-worktree on the version file': {
    make: after((repo) => repo.git('update-index', '--skip-worktree', 'package.json')),
    refusal: 'hidden-file',
  },
  'assume-unchanged on the version file': {
    make: after((repo) => repo.git('update-index', '--assume-unchanged', 'package.json')),
    refusal: 'hidden-file',
  },
  'a shallow clone that has the last release': {
    make: () =>
      createRepo({ 'old.txt': '' })
        .commit('chore: add', { 'package.json': json({ name: 'lantern', version: '1.4.2' }) })
        .tag('v1.4.2')
        .commit('feat: add a dimmer')
        .clone('--depth=2'),
    args: ['--no-push'],
  },
  'a shallow clone that lacks it': {
    make: () => lantern().clone('--depth=1'),
    args: ['--no-push'],
    refusal: 'shallow-history',
  },
  'a partial clone': {
    make() {
      const source = lantern();
      source.git('config', 'uploadpack.allowFilter', 'true');
      return source.clone('--filter=blob:none');
    },
    args: ['--no-push'],
  },
  alternates: {
    make() {
      const source = lantern();
      return source.clone('--reference', source.dir);
    },
    args: ['--no-push'],
    needsSystem: /borrows objects/,
  },
  'SHA-256': { make: () => lantern({}, '--object-format=sha256'), needsSystem: /extensions\.objectformat/ },
  'a shared repository': { make: () => lantern({}, '--shared=group'), needsSystem: /sharedRepository/ },
  'local autocrlf': { make: after((repo) => [repo.git('config', 'core.autocrlf', 'true'), recheckout(repo)]) },
  'global autocrlf': {
    make: after((repo) => [repo.git('config', '--global', 'core.autocrlf', 'true'), recheckout(repo)]),
  },
  'autocrlf with CRLF committed': {
    make: after((repo) => repo.git('config', 'core.autocrlf', 'true'), {
      'package.json': '{\r\n"version": "1.4.2"\r\n}\r\n',
    }),
  },
  'eol=crlf': { make: after(recheckout, { '.gitattributes': '*.json text eol=crlf\n' }) },
  'a clean and smudge filter': {
    make: after(
      (repo) => {
        repo.git('config', 'filter.name.smudge', 'sed s/lantern/LANTERN/');
        repo.git('config', 'filter.name.clean', 'sed s/LANTERN/lantern/');
        recheckout(repo);
      },
      { '.gitattributes': 'package.json filter=name\n' },
    ),
    needsSystem: /filter attribute/,
  },
  'fileMode=false': {
    make: after((repo) => [repo.git('config', 'core.fileMode', 'false'), chmodSync(repo.path('package.json'), 0o755)]),
  },
  'an executable version file': {
    make: after((repo) => [chmodSync(repo.path('package.json'), 0o755), repo.commit('chore: set the mode')]),
  },
  'a symlinked version file': {
    make: after((repo) => [symlinkSync('docs/number', repo.path('VERSION')), repo.commit('chore: link')], {
      'docs/number': '1.4.2\n',
    }),
    changed: ['docs/number', 'package.json'],
  },
  'non-ASCII names': {
    make: after(() => {}, { 'größe/VERSION': '1.4.2\n', 'größe/\uff5e': '', 'größe/😀': '', '灯.md': '' }),
    changed: ['größe/VERSION', 'package.json'],
  },
  'a name that is not UTF-8': {
    make: after((repo) => [
      writeFileSync(Buffer.from(`${repo.dir}/caf\xe9.txt`, 'latin1'), ''),
      repo.commit('chore: add a file'),
    ]),
    needsSystem: /not UTF-8/,
  },
  'a name with a backslash': { make: after(() => {}, { 'a\\b.txt': '' }), needsSystem: /backslash/ },
  'a global ignore file': {
    make: after((repo) =>
      repo.write({ '../.config/git/ignore': '*.json\n*.log\n', 'debug.log': 'ignored', 'notes.txt': 'untracked' }),
    ),
  },
  'other work staged': {
    make: after((repo) => {
      repo.write({ 'docs/guide.md': 'Staged\n', 'new.txt': 'New\n', 'announced.txt': 'Soon\n' });
      repo.git('add', 'docs/guide.md', 'new.txt');
      repo.git('add', '--intent-to-add', 'announced.txt');
      repo.git('rm', 'docs-old.md');
      repo.write({ 'docs/guide.md': 'Staged, and edited again\n' });
    }),
    args: ['--allow-dirty'],
  },
  'a merge under way': {
    make: after((repo) => {
      repo.git('switch', '--create', 'side', 'v1.4.2');
      repo.commit('fix: seal lid', { 'lid.js': '' }).git('switch', 'main');
      repo.git('merge', '--no-commit', 'side');
    }),
    args: ['--allow-dirty'],
    refusal: 'operation-under-way',
  },
  'a detached HEAD': { make: after((repo) => repo.git('switch', '--detach')), refusal: 'detached-head' },
  'a held index.lock': { make: after((repo) => repo.write({ '.git/index.lock': '' })), refusal: 'git-locked' },
  'a commit hook': { make: after((repo) => repo.hook('pre-commit', 'true')), needsSystem: /pre-commit hook/ },
  'a hook under core.hooksPath': {
    make: after((repo) => [repo.git('config', 'core.hooksPath', '../hooks'), repo.hook('commit-msg', 'true')]),
    needsSystem: /commit-msg hook/,
  },
  'a reference-transaction hook': {
    make: after((repo) => repo.hook('reference-transaction', 'true')),
    needsSystem: /reference-transaction/,
  },
  'i18n.commitEncoding': {
    make: after((repo) => repo.git('config', 'i18n.commitEncoding', 'ISO-8859-1')),
    needsSystem: /commitEncoding/,
  },
  'GIT_DIR and GIT_WORK_TREE': {
    make: after((repo) => Object.assign(repo.env, { GIT_DIR: '.git', GIT_WORK_TREE: '.' })),
    needsSystem: /GIT_DIR is set/,
  },
  'display settings': {
    make: after((repo) => {
      const settings = {
        'log.showSignature': 'true',
        'color.ui': 'always',
        'log.decorate': 'full',
        'status.branch': 'true',
        'format.pretty': 'raw',
        'i18n.logOutputEncoding': 'ISO-8859-1',
      };
      for (const setting of Object.entries(settings)) repo.git('config', ...setting);
    }),
  },
};

// Writes the repository that a set of traits describes. Dates are fixed, so its ids are the same each time.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { json, PROJECTS } from './projects.mjs';
import { BYSTANDERS, CHANGE_FILES, CHANGELOGS, CONFIGS, JOBS, TOOLS, WORK } from './traits.mjs';

/** 2026-03-14. */
const RELEASE_EPOCH = 1773489600;

function openRepository({ gitWith }, dir) {
  let clock = RELEASE_EPOCH - 86_400;
  const git = (...args) => {
    const date = `@${(clock += 60)} +0000`;
    return gitWith({ env: { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date } }, dir, ...args);
  };
  const commit = (message, files) => {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), text);
    }
    git('add', '--all');
    git('commit', '--allow-empty', '--message', message);
  };
  mkdirSync(dir, { recursive: true });
  git('init', '--template=', '--initial-branch=main');
  return { git, commit };
}

export function writeHistory(sandbox, home, traits) {
  const dir = join(home, 'kettle');
  const { git, commit } = openRepository(sandbox, dir);
  const { files, tags, isWorkspace, spell = (version) => version } = PROJECTS[traits.project];
  const { atRelease, afterRelease } = BYSTANDERS[traits.bystander];
  const prefix = traits.tags === 'bare' ? '' : 'v';
  const major = Number(traits.major);
  const manifests = (version) => files(spell(version));
  const released = [];

  let works = 0;
  const work = (message) =>
    commit(message, { [`${isWorkspace ? 'packages/kettle/' : ''}src/${++works}.txt`]: message });

  function release(plain, earlier = released) {
    const version = spell(plain);
    earlier.push(version);
    commit(traits.work === 'plain' ? `Release ${version}` : `chore(release): ${version}`, {
      ...manifests(plain),
      ...CHANGELOGS[traits.changelog](earlier),
      ...TOOLS[traits.tool](version, prefix),
      ...atRelease?.(version),
    });
    for (const name of tags?.(version) ?? [prefix + version])
      git('tag', ...(traits.tags === 'lightweight' ? [] : ['--message', name]), name);
    if (afterRelease) commit('chore: refresh the example', afterRelease(version));
  }

  function aside(branch, change) {
    git('switch', '--create', branch);
    change();
    git('switch', '-');
  }

  const config = CONFIGS[traits.config];
  commit('chore: start', { ...manifests(`${major}.1.0`), ...(config && { '.releaserc.json': json(config) }) });
  if (traits.state !== 'never-released')
    for (const version of ['1.0', '2.0', '3.0', '3.1']) {
      work(traits.work === 'plain' ? 'Stop a leak' : 'fix: stop a leak');
      release(`${major}.${version}`);
    }

  const branch = traits.branch.replace('N', major);
  if (branch !== 'main') {
    git('branch', branch);
    // A maintenance branch is one that main has left behind.
    if (traits.branch.includes('N')) release(`${major + 1}.0.0`, [...released]);
    git('switch', branch);
  }

  if (traits.shape.startsWith('hotfix'))
    aside('hotfix', () => {
      work('fix: cool the handle');
      release(`${major}.3.2`, traits.shape === 'hotfix-merged' ? released : [...released]);
    });
  if (traits.shape === 'merge') aside('topic', () => work('feat: add a timer'));
  if (['merge', 'hotfix-merged'].includes(traits.shape)) {
    work('docs: describe the base');
    git('merge', '--no-ff', '--no-edit', traits.shape === 'merge' ? 'topic' : 'hotfix');
  }
  if (traits.shape === 'revert') {
    work('feat: add a timer');
    git('revert', '--no-edit', 'HEAD');
  }

  if (traits.state === 'pre-release') {
    work('feat: add a gauge');
    release(`${major}.4.0-rc.1`);
  }
  if (traits.state === 'untagged') commit('chore: raise the version', manifests(`${major}.4.0`));
  if (traits.state === 'development') commit('chore: start the next version', manifests(`${major}.3.3-dev`));
  for (const message of WORK[traits.work]) work(message);
  if (traits.changes !== 'none') commit('chore: note the changes', CHANGE_FILES[traits.changes]);

  const remote = traits.remote === 'bare' ? join(home, 'remote.git') : undefined;
  if (remote) {
    git('init', '--bare', '--template=', '--initial-branch=main', remote);
    git('remote', 'add', 'origin', remote);
    git('push', '--set-upstream', '--tags', 'origin', ...new Set(['main', branch]));
  }
  const job = JOBS[traits.job];
  if (job.isDetached) git('switch', '--detach');
  return { dir, remote, env: { SOURCE_DATE_EPOCH: String(RELEASE_EPOCH), ...job.env(branch) } };
}

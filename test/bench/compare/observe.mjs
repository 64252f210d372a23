// Runs a program in a repository, notes what it did, and puts the repository back.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { lines, minus, withoutDates } from '../lines.mjs';

const DIFF = ['-U0', '--no-renames', '--format='];
const nameOf = (ref) => ref.split(' ')[0];

/** Adds each file's removed and added lines to `edits`, with where they stand. */
function collect(edits, diff) {
  for (const part of diff.split(/^diff --git /m).slice(1)) {
    const [header, ...rest] = lines(part);
    const changed = rest.filter((line) => !/^(index |--- (a\/|\/dev)|\+\+\+ (b\/|\/dev))/.test(line));
    (edits[header.slice(header.lastIndexOf(' b/') + 3)] ??= []).push(
      ...changed.map((line) => withoutDates(line.replace(/^@@ -(\d+).*/s, 'at line $1'))),
    );
  }
}

/** `state` is all that a result depends on, besides the program and its command line. */
export function observer({ env: baseEnv, git, gitWith }, { dir, subdir = '.', remote, env }) {
  const refsOf = (repo) => (repo ? lines(git(repo, 'for-each-ref', '--format=%(refname) %(objectname)')) : []);
  const [start, branch] = lines(git(dir, 'rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD'));
  const [refs, remoteRefs] = [refsOf(dir), refsOf(remote)];

  function restoreRefs(repo, before, now) {
    const added = minus(now.map(nameOf), before.map(nameOf)).map((name) => `delete ${name}\n`);
    const input = [...added, ...minus(before, now).map((ref) => `update ${ref}\n`)].join('');
    if (input) gitWith({ input }, repo, 'update-ref', '--no-deref', '--stdin');
  }

  function restore(now, remoteNow) {
    if (branch === 'HEAD') git(dir, 'update-ref', '--no-deref', 'HEAD', start);
    else git(dir, 'symbolic-ref', 'HEAD', branch);
    restoreRefs(dir, refs, now);
    restoreRefs(remote, remoteRefs, remoteNow);
    git(dir, 'reset', '--quiet', '--hard');
  }

  function observe(program, command) {
    const run = spawnSync(process.execPath, [program, ...command.split(' ')], {
      cwd: join(dir, subdir),
      env: { ...baseEnv, ...env },
      encoding: 'utf8',
      input: '',
      timeout: 120_000,
    });
    const exit = run.status ?? run.signal ?? String(run.error);
    const { stdout, stderr } = run;
    const result = { exit, stdout, stderr, tags: [], pushed: [], subjects: [], edits: {} };
    rmSync(join(dir, '.git/release-wizard'), { recursive: true, force: true });

    const [now, remoteNow] = [refsOf(dir), refsOf(remote)];
    const status = lines(git(dir, 'status', '--porcelain=v2', '--branch'));
    const isDirty = status.some((line) => !line.startsWith('#'));
    const isSame = `${now} ${remoteNow}` === `${refs} ${remoteRefs}` && status[0].endsWith(start);
    if (isSame && !isDirty) return result;

    const commits = lines(git(dir, 'log', '--reverse', '--format=%H %s', `${start}..HEAD`));
    const ids = commits.map(nameOf);
    result.subjects = commits.map((line) => withoutDates(line.slice(line.indexOf(' ') + 1)));
    for (const id of ids) collect(result.edits, git(dir, 'show', ...DIFF, id));
    if (isDirty) {
      git(dir, 'add', '--all');
      collect(result.edits, git(dir, 'diff', '--cached', ...DIFF));
      result.subjects.push('(uncommitted edits)');
    }
    for (const ref of minus(now, refs).map(nameOf)) {
      if (!ref.startsWith('refs/tags/')) continue;
      // New commits get other ids in each run, so they are counted.
      const id = git(dir, 'rev-parse', `${ref}^{commit}`).trim();
      const place =
        id === start ? ' on HEAD' : ids.includes(id) ? ` on new commit ${ids.indexOf(id) + 1}` : ` on ${id}`;
      result.tags.push(ref.slice('refs/tags/'.length) + (id === ids[0] ? '' : place));
    }
    result.pushed = minus(remoteNow, remoteRefs).map(nameOf);
    restore(now, remoteNow);
    return result;
  }

  return { state: { start, branch, refs, remoteRefs, subdir, env }, observe };
}

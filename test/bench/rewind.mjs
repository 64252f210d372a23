// Reads the lists of real releases, and puts a repository back to just before one.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { lines } from './lines.mjs';

export const readRows = (file) =>
  lines(readFileSync(file, 'utf8'))
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.split('\t'));

export function cloneOf(folder, repo) {
  const base = resolve(folder, repo.replace('/', '+'));
  return [join(base, 'repo'), base].find(existsSync);
}

/** A clone on branch main at the release's parent, with only the tags that existed then. Gives the release's time. */
export function rewind({ scratch, git, gitWith }, source, commit, dir) {
  git(scratch, 'clone', '--quiet', '--no-checkout', source, dir);
  git(dir, 'remote', 'remove', 'origin');
  const releasedAt = Number(git(dir, 'log', '-1', '--format=%ct', commit));
  const tags = lines(git(dir, 'tag', '--format=%(creatordate:unix) %(refname)')).map((line) => line.split(' '));
  const descendants = lines(git(dir, 'tag', '--contains', commit, '--format=%(refname)'));
  const later = new Set([...descendants, ...tags.filter(([at]) => at > releasedAt).map(([, ref]) => ref)]);
  git(dir, 'checkout', '--quiet', '--force', '-B', 'main', `${commit}^`);
  const branches = lines(git(dir, 'branch', '--format=%(refname)')).filter((ref) => ref !== 'refs/heads/main');
  gitWith({ input: [...later, ...branches].map((ref) => `delete ${ref}\n`).join('') }, dir, 'update-ref', '--stdin');
  return releasedAt;
}

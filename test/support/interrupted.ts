// What the tests that kill a release share: a repository with the user's own work in it, and its two whole states.
import { cpSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import type { Repo } from './repo';
import { temporaryDir } from './sandbox';

/** What it returns puts the repository and its remote back as they are now. */
export function checkpoint(repo: Repo) {
  const [home, saved] = [dirname(repo.dir), temporaryDir()];
  cpSync(home, saved, { recursive: true });
  return () => {
    rmSync(home, { recursive: true });
    cpSync(saved, home, { recursive: true });
  };
}

/** Stages one edit of the tracked `notes.txt`, leaves another unstaged, and adds an untracked file. */
export function withOwnWork(repo: Repo, remote: Repo) {
  repo.write({ 'notes.txt': 'staged\n', 'scratch.txt': 'untracked\n' });
  repo.git('add', 'notes.txt');
  repo.write({ 'notes.txt': 'edited\n' });
  const [before, remoteBefore, parent, status] = [repo.snapshot(), remote.refs(), repo.head(), repo.status()];
  return {
    expectUntouched() {
      expect([repo.snapshot(), remote.refs()]).toEqual([before, remoteBefore]);
      repo.expectSound();
    },
    /** `trees` are those of the tag and the branch after a release that nothing interrupted. */
    expectReleased(trees: string) {
      expect([treesOf(repo), repo.git('rev-parse', 'v1.5.0^')]).toEqual([trees, parent]);
      expect(remote.git('rev-parse', 'main', 'v1.5.0')).toBe(repo.git('rev-parse', 'HEAD', 'v1.5.0'));
      expect([repo.status(), repo.read('notes.txt'), repo.git('show', ':notes.txt')]).toEqual([
        status,
        'edited\n',
        'staged',
      ]);
      repo.expectSound();
    },
  };
}

export const treesOf = (repo: Repo) =>
  `${repo.git('rev-parse', 'v1.5.0^{tree}', 'HEAD^{tree}')} ${repo.git('rev-list', '--count', 'HEAD')}`;

export const isUnfinished = (repo: Repo) => repo.exists('.git/release-wizard/journal.jsonl');

import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { isInstalled } from '../../source/support/programs';
import type { Repo } from './repo';
import { temporaryDir, writeFiles } from './sandbox';

/** Writes programs for /bin/sh. */
export function writeScripts(dir: string, scripts: Record<string, string>) {
  for (const [path, script] of Object.entries(scripts)) {
    writeFiles(dir, { [path]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(dir, path), 0o755);
  }
}

/** A file outside the repository that programs add lines to, as `$LOG`. Gives a reader of its lines. */
export function openLog(repo: Repo) {
  const file = (repo.env.LOG = join(temporaryDir(), 'log'));
  return () => (existsSync(file) ? readFileSync(file, 'utf8').trimEnd().split('\n') : []);
}

/**
 * Leaves only git and these stand-ins on PATH, so that no real publishing tool can run. Each logs its folder and its
 * words, then runs its script.
 */
export function fakeTools(repo: Repo, scripts: Record<string, string>) {
  const bin = (repo.env.PATH = temporaryDir());
  symlinkSync(execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim(), join(bin, 'git'));
  const logged = Object.entries(scripts).map(([name, script]) => [
    name,
    `[ "$1" = view ] || echo "\${PWD##*/}: ${name} $*" >> "$LOG"\n${script}`,
  ]);
  writeScripts(bin, Object.fromEntries(logged));
  return openLog(repo);
}

/** Each step of a `--json` report as "name status". */
export const statuses = ({ steps }) => steps.map(({ name, status }) => `${name} ${status}`);

export function isRunning(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}

/** A test that needs a missing tool is skipped, except in CI, where a skipped test would pass unnoticed. */
export function requireTool(name: string, { skip }: Pick<TestContext, 'skip'>) {
  if (isInstalled(name, '.', process.env)) return;
  if (process.env.CI) throw new Error(`${name} is not installed, and CI is set.`);
  skip(`${name} is not installed`);
}

/** The script of an npm that remembers what it has published. `before` runs ahead of each upload. */
export const rememberingNpm = (before = '') => `if [ "$1" = view ]; then
  for word; do case $word in *@[0-9]*) [ -e "$HOME/$word" ] && echo '"1"';; esac; done; exit 0
fi
${before}
: > "$HOME/$RELEASE_NAME@$RELEASE_VERSION"`;

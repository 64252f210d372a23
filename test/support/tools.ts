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
 * words, then runs its script. What only asks about settings or packs gets no answer, unless the script has a `case`
 * for it, such as `whoami)`.
 */
export function fakeTools(repo: Repo, scripts: Record<string, string>) {
  const bin = (repo.env.PATH = temporaryDir());
  symlinkSync(execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim(), join(bin, 'git'));
  const logged = Object.entries(scripts).map(([name, script]) => [
    name,
    [
      `case "$1 $2" in ${['config', 'whoami', 'pack', 'pm', 'metadata', '--version', 'publish --dry-run'].map((verb) => `"${verb}"*) ${script.includes(`${verb})`) ? '' : 'exit'};;`).join(' ')}`,
      `view*) ;; *) echo "\${PWD##*/}: ${name} $*" >> "$LOG";; esac`,
      script,
    ].join('\n'),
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
export const rememberingNpm = (before = '') => `case $1 in
view) for word; do [ "$last" = -- ] && name=$word; last=$word; done
  versions=; [ -e "$HOME/$name.versions" ] && read -r versions < "$HOME/$name.versions"
  echo "{\\"versions\\": [\\"0.0.1\\"$versions]}";;
publish) ${before}
  printf ', "%s"' "$RELEASE_VERSION" >> "$HOME/$RELEASE_NAME.versions";;
esac`;

// Builds the released commits from this repository's own history, once.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const CHECKOUT = join(import.meta.dirname, '../../..');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Oldest first. */
export const RELEASES = readJson(CHECKOUT, 'test/released/releases.json');

function hasSameDependencies(dir) {
  const today = readJson(CHECKOUT, 'package-lock.json').packages;
  const then = Object.entries(readJson(dir, 'package-lock.json').packages);
  return then.every(([path, { version }]) => path === '' || today[path]?.version === version);
}

/** The path of that commit's program. */
export function buildRelease(commit, cache) {
  const dir = join(cache, 'builds', commit);
  const finished = join(dir, 'built');
  if (!existsSync(finished)) {
    console.error(`Building ${commit} in ${dir}`);
    rmSync(dir, { recursive: true, force: true });
    mkdirSync(dir, { recursive: true });
    const archive = execFileSync('git', ['archive', commit], { cwd: CHECKOUT, maxBuffer: 2 ** 29 });
    execFileSync('tar', ['-x'], { cwd: dir, input: archive });
    if (hasSameDependencies(dir)) symlinkSync(join(CHECKOUT, 'node_modules'), join(dir, 'node_modules'));
    else execFileSync('npm', ['ci', '--ignore-scripts'], { cwd: dir });
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: dir });
    writeFileSync(finished, '');
  }
  return join(dir, 'dist/cli.js');
}

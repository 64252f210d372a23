// Installs the last commit from a git URL, and makes a release with it. That builds the package with all its
// development dependencies, which needs the network and is too slow for a test.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const checkout = new URL('..', import.meta.url);
const scratch = mkdtempSync(join(tmpdir(), 'release-wizard-install-'));
const project = join(scratch, 'lantern');
const env = { ...process.env, GIT_CONFIG_GLOBAL: join(scratch, 'gitconfig'), GIT_CONFIG_NOSYSTEM: '1' };
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8' }).trim();

try {
  writeFileSync(
    env.GIT_CONFIG_GLOBAL,
    '[user]\nname = Tester\nemail = tester@example.com\n[init]\ndefaultBranch = main\n',
  );
  writeFileSync(join(scratch, 'package.json'), '{}\n');
  const url = `git+${checkout.href.replace(/\/$/, '')}#${run(checkout, 'git', 'rev-parse', 'HEAD')}`;
  run(scratch, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', url);
  assert.deepEqual(
    readdirSync(join(scratch, 'node_modules')).filter((name) => !name.startsWith('.')),
    ['release-wizard'],
  );

  mkdirSync(project);
  writeFileSync(join(project, 'VERSION'), '1.4.2\n');
  for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Start']]) run(project, 'git', ...args);
  run(project, join(scratch, 'node_modules/.bin/release-wizard'), 'minor', '--yes');
  assert.equal(run(project, 'git', 'show', 'v1.5.0:VERSION'), '1.5.0');
  console.log(`Installed from ${url}, and made a release.`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

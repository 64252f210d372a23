// Opens the wizard on a throw-away repository with a local remote. Arguments are passed on.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const scratch = mkdtempSync(join(tmpdir(), 'release-wizard-demo-'));
const cwd = join(scratch, 'lantern');
// The user's own git config may sign commits or run hooks, which the sample has no use for.
const env = { ...process.env, GIT_CONFIG_GLOBAL: join(scratch, 'gitconfig'), GIT_CONFIG_NOSYSTEM: '1' };
const git = (...args) => execFileSync('git', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function commit(message, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  git('add', '--all');
  git('commit', '--message', message);
}

function release(version, sections) {
  const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
  const identity = { name: 'lantern', version };
  commit(`chore(release): ${version}`, {
    'package.json': json({ ...identity, description: 'A small light', license: 'MIT' }),
    'package-lock.json': json({ ...identity, lockfileVersion: 3, packages: { '': identity } }),
    'native/Cargo.toml': `[package]\nname = "lantern-native"\nversion = "${version}"\nedition = "2021"\n`,
    'README.md': `# lantern\n\n    npm install lantern@${version}\n\nDimming needs 1.4.0 or later.\n`,
    'CHANGELOG.md': `# Changelog\n\n${sections.join('\n')}`,
  });
  git('tag', '--annotate', '--message', `v${version}`, `v${version}`);
}

try {
  mkdirSync(cwd);
  writeFileSync(env.GIT_CONFIG_GLOBAL, '[user]\nname = Demo\nemail = demo@example.com\n[init]\ndefaultBranch = main\n');
  git('init');
  git('init', '--bare', '../lantern.git');
  git('remote', 'add', 'origin', '../lantern.git');
  const first = '## 1.4.1 (2026-01-10)\n\n- Light the first flame\n';
  release('1.4.1', [first]);
  release('1.4.2', ['## 1.4.2 (2026-02-14)\n\n- Trim the wick\n', first]);
  git('push', '--set-upstream', '--tags', 'origin', 'main');
  commit('fix: keep the wick dry', { 'source/wick.js': 'export const isDry = true;\n' });
  commit('docs: explain the handle', { 'docs/handle.md': 'Hold it by the handle.\n' });
  commit('feat: add a dimmer', { 'source/dimmer.js': 'export const levels = 3;\n' });

  process.on('SIGINT', () => {});
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const { status } = spawnSync(process.execPath, [cli, ...process.argv.slice(2)], { cwd, env, stdio: 'inherit' });
  console.error(
    `\nThe sample's remote now holds:\n${git('-C', '../lantern.git', 'log', '--oneline', '--decorate', '-5')}`,
  );
  process.exitCode = status ?? 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

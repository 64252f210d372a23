// A scratch folder, and a git that ignores the machine's config.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function createSandbox(prefix, baseEnv) {
  const scratch = mkdtempSync(join(tmpdir(), prefix));
  const gitConfig = join(scratch, 'gitconfig');
  writeFileSync(gitConfig, '[user]\nname = Replay\nemail = replay@example.com\n[maintenance]\nauto = false\n');
  const env = { ...baseEnv, GIT_CONFIG_GLOBAL: gitConfig, GIT_CONFIG_NOSYSTEM: '1' };
  const gitWith = (options, cwd, ...args) =>
    execFileSync('git', ['-c', 'core.quotePath=false', ...args], {
      cwd,
      env: { ...env, ...options.env },
      input: options.input ?? '',
      encoding: 'utf8',
      maxBuffer: 2 ** 29,
      stdio: 'pipe',
    });
  return { scratch, env, gitWith, git: (cwd, ...args) => gitWith({}, cwd, ...args) };
}

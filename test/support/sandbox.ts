// Temporary folders and an environment that owes nothing to the machine.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Content by path. Null deletes the file. */
export type Files = Record<string, string | Uint8Array | null>;

/** 2026-03-14, the day of every release in the tests. */
export const RELEASE_EPOCH = 1773489600;

/** Removed when the test ends. */
export function temporaryDir() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'release-wizard-test-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

export function writeFiles(dir: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    if (content === null) rmSync(join(dir, path));
    else writeFileSync(join(dir, path), content);
  }
}

export function isolatedEnv(home: string): NodeJS.ProcessEnv {
  writeFiles(home, {
    '.gitconfig':
      '[user]\nname = Tester\nemail = tester@example.com\n[init]\ndefaultBranch = main\n[maintenance]\nauto = false\n',
    // A test that runs npm or Cargo by mistake must not reach a real registry.
    '.npmrc': 'registry=http://127.0.0.1:1/\nupdate-notifier=false\nfetch-retries=0\n',
    '.cargo/config.toml':
      '[registry]\ndefault = "yard"\n[registries.yard]\nindex = "sparse+http://127.0.0.1:1/"\ntoken = "none"\n',
  });
  return {
    PATH: process.env.PATH,
    HOME: home,
    GIT_CONFIG_NOSYSTEM: '1',
    LANG: 'C.UTF-8',
    TZ: 'UTC',
    SOURCE_DATE_EPOCH: String(RELEASE_EPOCH),
  };
}

export const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

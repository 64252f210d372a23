import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { isInstalled } from '../../../source/support/programs';
import { writeFiles } from '../../support/sandbox';

const NOBODY = 65534;

/** A real Gitea on loopback, which calls itself `publicUrl`. It is also the Cargo registry and the Python index. */
export async function startGitea(publicUrl?: string) {
  if (!isInstalled('gitea', '.', process.env))
    throw new Error(
      'gitea is not on PATH. Get it with micromamba create -p DIR -c conda-forge gitea, and add DIR/bin.',
    );
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const url = `http://127.0.0.1:${port}`;

  const dir = mkdtempSync(join(tmpdir(), 'gitea-'));
  writeFiles(dir, {
    'app.ini': [
      `[server]\nHTTP_ADDR=127.0.0.1\nHTTP_PORT=${port}\nROOT_URL=${publicUrl ?? url}/\nDISABLE_SSH=true\nOFFLINE_MODE=true`,
      '[database]\nDB_TYPE=sqlite3\nSQLITE_JOURNAL_MODE=WAL\nSQLITE_TIMEOUT=20000',
      '[security]\nINSTALL_LOCK=true',
      '[cron.update_checker]\nENABLED=false',
      '[log]\nLEVEL=Error',
    ].join('\n'),
  });
  // Gitea refuses to run as root.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) {
    chmodSync(tmpdir(), 0o711);
    for (const path of [dir, join(dir, 'app.ini')]) chownSync(path, NOBODY, NOBODY);
  }
  const env = { PATH: process.env.PATH, HOME: dir, USER: isRoot ? 'nobody' : userInfo().username };
  const options = { cwd: dir, env, ...(isRoot && { uid: NOBODY, gid: NOBODY }) };
  const args = (words: string) => ['-w', dir, '-c', join(dir, 'app.ini'), ...words.split(' ')];
  const run = (words: string) => execFileSync('gitea', args(words), { ...options, encoding: 'utf8' }).trim();
  run('migrate');
  run('admin user create --username tester --random-password --email t@example.com --must-change-password=false');
  const token = run('admin user generate-access-token -u tester --scopes all --raw').split('\n').at(-1);

  const server = spawn('gitea', args('web'), { ...options, stdio: 'ignore' });
  const closed = once(server, 'close');
  await vi.waitFor(() => fetch(`${url}/api/healthz`), { timeout: 100_000, interval: 200 });

  const api = async (method: string, path: string, body?: object) => {
    const headers = { authorization: `token ${token}`, 'content-type': 'application/json' };
    const answer = await fetch(`${url}/api/v1${path}`, { method, headers, body: body && JSON.stringify(body) });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`${method} ${path}: ${answer.status} ${text}`);
    return text && JSON.parse(text);
  };
  const stop = async () => {
    server.kill('SIGKILL');
    await closed;
    rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
  };
  return { url, token, api, stop };
}

// Lets `npm test` and `npm run demo` work on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync(new URL('../node_modules/esbuild', import.meta.url))) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: new URL('..', import.meta.url),
    stdio: 'inherit',
  });
}

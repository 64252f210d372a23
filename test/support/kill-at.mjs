// Preloaded into the built program: kills it with SIGKILL at its KILL_AT-th durable write, before or after.
// With FAIL_AT instead, that write and all later ones fail as on a full disk.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { KILL_AT, FAIL_AT } = process.env;
let count = 0;

function boundary() {
  if (++count === Number(KILL_AT)) process.kill(process.pid, 'SIGKILL');
}

const { fsyncSync, renameSync, linkSync, writeFileSync } = fs;
if (KILL_AT) {
  // A file's sync marks each journal line and each new file; a rename or a link is where a change takes effect.
  fs.fsyncSync = (descriptor) => {
    fsyncSync(descriptor);
    if (fs.fstatSync(descriptor).isFile()) boundary();
  };
  fs.renameSync = (...args) => [renameSync(...args), boundary()][0];
  fs.linkSync = (...args) => [linkSync(...args), boundary()][0];
}
if (FAIL_AT) {
  fs.writeFileSync = (target, data, ...rest) => {
    if (++count < Number(FAIL_AT) || data.length === 0) return writeFileSync(target, data, ...rest);
    writeFileSync(target, data.slice(0, data.length >> 1), ...rest);
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC', syscall: 'write' });
  };
}
syncBuiltinESMExports();

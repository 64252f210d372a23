import { expect, test } from 'vitest';
import { acquireRunLock, assertNoOtherRun } from '../../source/execute/run-lock';
import { temporaryDir } from '../support/sandbox';

test('a process that ends after the lock was released does not bring the lock back', async () => {
  const gitDir = temporaryDir();
  const repository = { gitDir, commonDir: gitDir, env: {} };
  const lock = await acquireRunLock(repository);
  const ended = lock.tracker.started(process.pid);
  expect(() => assertNoOtherRun(repository)).toThrow('is running');
  lock.release();
  ended();
  expect(assertNoOtherRun(repository)).toEqual([]);
});

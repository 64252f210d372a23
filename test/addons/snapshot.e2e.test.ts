import { expect, test } from 'vitest';
import { lantern } from '../support/repo';
import { fakeTools, rememberingNpm } from '../support/tools';

test.each(['TERM', 'KILL'])(
  'after SIG%s during a snapshot, the next release starts from the real version',
  async (signal) => {
    const repo = lantern();
    repo.env.TMPDIR = repo.env.HOME;
    const before = repo.snapshot();
    fakeTools(repo, { npm: rememberingNpm(`kill -${signal} $PPID; exit 1`) });
    await repo.start('--snapshot', 'canary', '--yes').result;
    // Only SIGKILL gives the run no time to put the file back itself.
    expect(repo.read('package.json').includes('canary')).toBe(signal === 'KILL');
    for (const command of signal === 'KILL' ? ['status', 'check'] : [])
      expect((await repo.run(command, '--json')).codes).toEqual(['unfinished']);
    expect((await repo.release()).releases).toMatchObject([{ from: '1.4.2', to: '1.5.0' }]);
    await repo.release('undo');
    expect(repo.snapshot()).toEqual(before);
  },
);

import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { render } from 'ink-testing-library';
import { expect, onTestFinished, vi } from 'vitest';
import type { StoreOptions } from '../../source/store/state';
import { createReleaseStore } from '../../source/store/store';
import { App } from '../../source/ui/App';
import type { Repo } from './repo';
import { KEYS } from './terminal';

const WAIT = { timeout: 30_000, interval: 5 };

/** The wizard's screens in this process, at 100×24 until they are resized. */
export function open(repo: Repo, options: StoreOptions = {}, edit = async (text: string) => text) {
  const store = createReleaseStore({ cwd: repo.dir, env: repo.env, ...options });
  const app = render(<App store={store} edit={edit} />);
  const close = () => {
    store.getState().cancel();
    app.unmount();
  };
  onTestFinished(close);
  void store.getState().detect();
  // After a resize the terminal is wiped, and here that counts as a frame.
  const frame = () => stripVTControlCharacters(app.frames.findLast((own) => own.includes('release-wizard')) ?? '');
  const see = (expected: string | RegExp) => vi.waitFor(() => expect(frame()).toMatch(expected), WAIT);
  const drawn = async () => {
    for (let turn = 0; turn < 6; turn++) await setImmediate();
  };
  /** Waits until the wizard waits for a key. */
  const settle = async () => {
    await drawn();
    await vi.waitFor(() => expect(store.getState()).toMatchObject({ isBusy: false, isPlanning: false }), WAIT);
    await drawn();
  };
  const press = async (...keys: string[]) => {
    for (const key of keys) {
      await settle();
      app.stdin.write(key);
      // Ink waits a moment to see whether Esc starts a longer key.
      await (key === KEYS.escape ? sleep(30) : drawn());
    }
  };
  const resize = async (columns: number, rows: number) => {
    Object.defineProperties(app.stdout, {
      columns: { value: columns, configurable: true },
      rows: { value: rows, configurable: true },
    });
    await drawn();
    app.stdout.emit('resize');
    await drawn();
  };
  return { store, app, frame, see, press, settle, resize, close };
}

import type { ReleaseStore, StoreOptions } from '../store/state';
import { createReleaseStore } from '../store/store';
import type { CommonFlags } from './define';
import { printOutputLine, printProgress } from './report';
import { onInterrupt } from './signals';
import { hasTerminal, speaker } from './terminal';

/** A store that reports in plain lines. If there is a terminal, a signer or ssh may ask on it. */
export function createPlainStore(options: StoreOptions, flags: CommonFlags): ReleaseStore {
  const store = createReleaseStore({
    ...options,
    onOutput: printOutputLine,
    lendTerminal: hasTerminal() ? (work) => work() : undefined,
  });
  onInterrupt(store.getState().cancel);
  printProgress(store, speaker(flags));
  return store;
}

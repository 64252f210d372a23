// Reads files as past commits had them.
import { setImmediate } from 'node:timers/promises';
import { decodeOrSkip } from '../formats/encoding';
import { cached, memoized } from '../support/collections';
import { ProblemError } from '../support/problem';
import type { GitReader } from './types';

/** Undefined for a file that the commit does not have, or that is not text. */
export type TextReader = (commit: string, path: string) => Promise<string | undefined>;

/** All that is asked of a reader in one turn of the event loop is read with one call of git, and then kept. */
export const batchedTexts = memoized((reader: GitReader): TextReader => {
  const texts = new Map<string, Promise<string | undefined>>();
  const keyOf = (commit: string, path: string): string => `${commit}:${path}`;
  let wanted: { commit: string; path: string }[] = [];
  let batch: Promise<(Buffer | undefined)[]> | undefined;

  async function readWanted(): Promise<(Buffer | undefined)[]> {
    const requests = wanted;
    [wanted, batch] = [[], undefined];
    try {
      return await reader.readFiles(requests);
    } catch (error) {
      // The next try may succeed, as when a partial clone is online again.
      for (const { commit, path } of requests) texts.delete(keyOf(commit, path));
      throw error;
    }
  }

  return (commit, path) =>
    cached(texts, keyOf(commit, path), async () => {
      batch ??= orNothing(setImmediate().then(readWanted));
      const index = wanted.push({ commit, path }) - 1;
      return decodeOrSkip((await batch)[index]);
    });
});

/** An offline partial clone cannot fetch old objects. Learn less then, instead of failing the release. */
export function orNothing<Item>(reading: Promise<Item[]>): Promise<Item[]> {
  return reading.catch((error: unknown) => {
    if (error instanceof ProblemError && error.kind === 'failed') return [];
    throw error;
  });
}

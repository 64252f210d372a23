import { expect, test, vi } from 'vitest';
import { batchedTexts } from '../../source/git/old-texts';
import type { GitReader } from '../../source/git/types';
import { failure } from '../../source/support/problem';

function echoingReader() {
  const readFiles = vi.fn<GitReader['readFiles']>((files) =>
    Promise.resolve(files.map(({ commit, path }) => Buffer.from(`${path} at ${commit}`))),
  );
  return { readFiles, reader: { readFiles } as unknown as GitReader };
}

test('all who ask one reader share a call of git, and its answers', async () => {
  const { reader, readFiles } = echoingReader();
  const texts = await Promise.all([batchedTexts(reader)('1', 'a'), batchedTexts(reader)('2', 'a')]);
  expect([...texts, await batchedTexts(reader)('1', 'a')]).toEqual(['a at 1', 'a at 2', 'a at 1']);
  expect(readFiles).toHaveBeenCalledOnce();
});

test('a read that failed gives nothing, and is tried again', async () => {
  const { reader, readFiles } = echoingReader();
  readFiles.mockRejectedValueOnce(failure('git-failed', 'git cat-file failed.', 'Try again.'));
  expect(await batchedTexts(reader)('1', 'a')).toBeUndefined();
  expect(await batchedTexts(reader)('1', 'a')).toBe('a at 1');
});

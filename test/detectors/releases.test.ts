import { expect, test } from 'vitest';
import { createRepo } from '../support/repo';
import { cases, filesIn } from './cases';

for (const { name, rule, released, args, tag, before, after } of cases) {
  test(`${rule} (${name})`, async () => {
    const repo = createRepo(before);
    for (const past of released) repo.tag(past);
    repo.commit('fix: trim the wick');
    const { releases } = await repo.release(...args);

    expect(filesIn(repo.dir)).toEqual(after);
    expect(releases.map((release) => release.tag)).toEqual([tag]);
    expect(repo.git('tag', '--points-at', 'HEAD')).toBe(tag);
    expect(repo.status()).toBe('');
  });
}

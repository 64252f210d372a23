// The cases of the replay's lists.
import { join } from 'node:path';
import { lines } from '../lines.mjs';
import { cloneOf, readRows, rewind } from '../rewind.mjs';

export function replayedCases(folder, lists) {
  return lists.flatMap(readRows).map(([repo, commit, version, tag, subdir]) => ({
    name: `${repo} ${tag}`,
    commands: ['show --next', `${version} --yes --no-push --no-hooks`],
    create(sandbox, home) {
      const source = cloneOf(folder, repo);
      if (!source) return { absent: 'no clone' };
      const dir = join(home, repo.split('/')[1]);
      try {
        return { dir, subdir, env: { SOURCE_DATE_EPOCH: String(rewind(sandbox, source, commit, dir)) } };
      } catch (error) {
        return { absent: lines(String(error.stderr ?? error))[0] };
      }
    },
  }));
}

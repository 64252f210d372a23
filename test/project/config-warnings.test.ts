import { expect, test } from 'vitest';
import { detect } from '../../source';
import { boat } from '../support/monorepo';

const fixesFor = async (repo, config) =>
  (await detect({ cwd: repo.dir, env: repo.env, config })).diagnostics.map(({ fix }) => fix);

test('a placeholder that the shell would make empty is named, in every kind of command', async () => {
  const repo = boat();
  const CASES = [
    [{ hooks: { afterBump: 'echo v${version} > stamp' } }, '$RELEASE_VERSION'],
    [{ hooks: { afterRelease: ['true', `echo "it's \${previousVersion}, isn't it"`] } }, '$RELEASE_PREVIOUS_VERSION'],
    [{ pipelines: { build: { run: 'echo ${version:pep440}' } } }, '$RELEASE_VERSION'],
    [{ publishWith: { command: 'upload ${tag}' } }, '$RELEASE_TAG'],
    [{ hooks: { afterBump: [['echo', '${version}'], "sed 's/${version}/x/' a", 'echo "\\${tag}" ${HOME}'] } }],
    [{ hooks: { afterBump: 'version=1; for name in a; do echo ${name} ${version} ${tag:-none}; done' } }],
  ];
  for (const [config, ...variables] of CASES)
    expect(await fixesFor(repo, config)).toEqual(variables.map((name) => expect.stringContaining(name)));
});

test('an entry of "ignore" or "exclude" that belongs under the other key, or matches nothing, is named', async () => {
  const repo = boat();
  expect(await fixesFor(repo, { ignore: ['oar/*.js', 'oars'], exclude: ['@boat/hull'] })).toEqual([
    expect.stringContaining('under "exclude"'),
    expect.stringContaining('Did you mean'),
    expect.stringContaining('under "ignore"'),
  ]);
  expect(await fixesFor(repo, { ignore: ['@boat/*', '!@boat/keel'], exclude: ['dist', 'oar'] })).toEqual([]);
});

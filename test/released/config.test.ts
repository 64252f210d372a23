// A stored config is accepted, and means what it meant.
import { describe, expect, test } from 'vitest';
import { lantern } from '../support/repo';
import { fixtureOf, RELEASES, releasesSince } from './fixtures';

function configured(release: string) {
  const repo = lantern({
    '.releaserc.json': fixtureOf(release, 'config.jsonc'),
    'README.md': 'Get lantern@1.4.2.\n',
    'chart.yaml': 'image:\n  tag: 1.4.2\n',
    'about.txt': 'rev 1.4.2\n',
    'stamp.in': 'Lantern {{ version }}\n',
  });
  repo.git('tag', 'lantern-1.4.2', 'v1.4.2^{}');
  repo.addRemote();
  return { repo, plan: async () => (await repo.run('--dry-run', '--json')).json };
}

test.each(RELEASES)('%s: a config with every key is accepted, and its settings are used', async (release) => {
  const { releases, files, steps } = await configured(release).plan();
  expect(releases).toMatchObject([{ to: '1.5.0', tag: 'lantern-1.5.0' }]);
  expect(files.map(({ path }) => path).sort()).toEqual(
    ['NEWS.md', 'README.md', 'about.txt', 'chart.yaml', 'package.json', 'releases.jsonl', 'stamp.txt'].sort(),
  );
  expect(steps.map(({ title }) => title)).toEqual(
    expect.arrayContaining(['Run beforeBump: npm test', 'Commit "Release 1.5.0"', 'Tag lantern-1.5.0, lightweight']),
  );
});

describe.each(releasesSince('859fa3e'))('%s', (release) => {
  test('change types, ignored paths, template files and floating tags are used', async () => {
    const { repo, plan } = configured(release);
    repo.commit('chore(deps): a new wick', { 'wick.js': '' }).commit('feat!: redraw', { 'sketches/a.txt': '' });
    const { releases, files, steps } = await plan();
    expect(releases).toMatchObject([{ to: '1.5.0', notes: expect.stringMatching(/Parts\n[^#]*a new wick/) }]);
    expect(JSON.stringify(files)).toContain('Lantern 1.5.0');
    expect(steps.filter(({ name }) => name === 'floating-tag')).toHaveLength(2);
  });

  test('a channel makes its pre-releases, and a maintenance branch keeps to its range', async () => {
    const { repo, plan } = configured(release);
    repo.git('switch', '--create', 'next');
    expect((await plan()).releases).toMatchObject([{ to: '1.5.0-beta.1' }]);
    repo.git('switch', '--create', 'old');
    expect((await plan()).problems).toMatchObject([{ code: 'outside-range' }]);
  });

  test('the config that init wrote gives the same release', async () => {
    const repo = lantern().commit('chore: configure', {
      '.releaserc.json': fixtureOf(release, 'config-from-init.json'),
    });
    expect((await repo.release()).releases).toMatchObject([{ to: '1.5.0', tag: 'v1.5.0' }]);
  });
});

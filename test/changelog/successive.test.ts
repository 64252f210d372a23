// What one release writes, the next one reads.
import { expect, test } from 'vitest';
import { createRepo, lantern } from '../support/repo';

const headings = (repo) => repo.read('CHANGELOG.md').match(/(?<=^## )\S+/gm);
const FIRST = '# Changelog\n\n## 1.4.2 (2026-01-01)\n\n- First.\n';

test.each(['.RELEASE', '.Final', '.GA'])('a heading has %s once', async (suffix) => {
  const repo = createRepo({ VERSION: `1.0.0${suffix}\n` }).tag(`v1.0.0${suffix}`);
  for (const message of ['feat: a', 'fix: b', 'fix: c'])
    await repo.commit(message, { a: message }).release('--changelog');
  expect(headings(repo)).toEqual(['1.1.2', '1.1.1', '1.1.0'].map((numbers) => numbers + suffix));
});

test("a pre-release's build metadata is not carried into the next heading", async () => {
  const repo = lantern({ 'CHANGELOG.md': FIRST });
  await repo.release('prerelease', '--meta', 'ci.4');
  await repo.release('release');
  await repo.commit('fix: a', { a: '' }).release();
  expect(headings(repo)).toEqual(['1.5.1', '1.5.0', '1.5.0-rc.0+ci.4', '1.4.2']);
});

test('a pre-release goes under the section that was written in advance for its version', async () => {
  const repo = lantern({ 'CHANGELOG.md': FIRST });
  repo.commit('docs: notes', { 'CHANGELOG.md': FIRST.replace('## ', '## 1.5.0 (2026-03-01)\n\n- Dims.\n\n## ') });
  await repo.release('prerelease');
  await repo.release('release');
  expect(headings(repo)).toEqual(['1.5.0', '1.5.0-rc.0', '1.4.2']);
});

test("a pre-release's entry that says more than its commit reaches the stable release", async () => {
  const entry = '- Add a dimmer. Delete your old settings before upgrading.';
  const repo = lantern({ 'CHANGELOG.md': FIRST });
  repo.commit('docs: notes', { 'CHANGELOG.md': FIRST.replace('## ', `## Unreleased\n\n${entry}\n\n## `) });
  await repo.release('prerelease');
  expect((await repo.release('release')).releases[0].notes.trim()).toBe(entry);
});

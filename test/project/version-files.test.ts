// Which version file is the project's, and what is said of the others.
import { expect, test } from 'vitest';
import { preview } from '../support/branches';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';

const GO = { 'go.mod': 'module example.com/oar\n' };

test.each(['3.45.1', '1.0.0', '0.5.0', '0.1.1'])(
  "a subfolder's %s that no release had is not the version",
  async (text) => {
    const repo = createRepo({ 'lib/sqlite/VERSION': `${text}\n` }).tag('v0.4.0');
    const { releases, files } = await repo.commit('fix: a', { a: '' }).release();
    expect([releases[0].tag, files]).toEqual(['v0.4.1', []]);
  },
);

test("nor is that of a copied library's manifest, whether it is old or new", async () => {
  const copy = { 'lib/sqlite/package.json': json({ name: 'sqlite', version: '3.45.1' }) };
  for (const repo of [createRepo(copy), createRepo({ a: '' })])
    expect((await preview(repo.tag('v0.4.0').commit('fix: a', { ...copy, b: '' }))).tags).toEqual(['v0.4.1']);
});

test("a subfolder's file that had the last tag's version may be raised by hand", async () => {
  const repo = createRepo({ ...GO, 'internal/version/.version': '1.2.3\n' }).tag('v1.2.3');
  repo.commit('chore: raise', { 'internal/version/.version': '1.3.0\n' });
  expect(await repo.release()).toMatchObject({ releases: [{ package: 'oar', tag: 'v1.3.0' }], warnings: [] });
});

test.each([[{ ...GO, 'internal/version/.version': '1.2.3\n' }], [{ VERSION: '1.2.3\nHeron\n' }]])(
  'a first release names a version file that it does not use: %j',
  async (files) => {
    expect((await preview(createRepo(files))).warnings).toEqual([expect.stringContaining('holds 1.2.3')]);
  },
);

test('the markers of a conflict are refused', async () => {
  const repo = createRepo({ VERSION: '1.2.3\n' }).tag('v1.2.3');
  repo.commit('fix: a', { VERSION: '<<<<<<< HEAD\n1.2.3\n=======\n1.3.0\n>>>>>>> topic\n' });
  expect((await preview(repo)).codes).toEqual(['invalid-version']);
});

test.each([
  [{ VERSION: '1.5.0\n' }, 'VERSION has 1.5.0 and package.json has 1.4.2'],
  [{ 'package.json': json({ name: 'lantern', version: '1.5.0' }) }, 'VERSION has 1.4.2 and package.json has 1.5.0'],
])('a file that was bumped without the other is named: %j', async (files, message) => {
  const repo = lantern({ VERSION: '1.4.2\n' }).commit('chore: raise', files);
  expect((await preview(repo)).warnings).toEqual([expect.stringContaining(message)]);
});

import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createRepo } from '../support/repo';
import { requireTool } from '../support/tools';

const PROJECT = '[project]\nname = "skiff"\nversion = "1.0.0"\n';
const TOWNCRIER = `${PROJECT}\n[tool.towncrier]\nname = "skiff"\ndirectory = "news"\n`;
const LONG =
  'The hull no longer leaks when the tide is high and the wind comes from the north, as it so often does here.';
const undated = (text: string) => text.replace(/\d{4}-\d\d-\d\d/g, 'DATE').trimEnd();

test.for<[string, string, Record<string, string>]>([
  [
    'its default types',
    '',
    {
      '14.feature.rst': 'A folding *mast*.\n\nFor low bridges.\n',
      '9.feature': 'Oars.',
      '120.feature.rst': 'Oars.',
      '+sail.feature.rst': 'A sail.',
      '7.bugfix.1.rst': LONG,
      'gh-3.doc.rst': 'Knots.',
      '5.misc': '',
      '6.misc': 'Hidden.',
    },
  ],
  [
    'own types, links and wrapping',
    'wrap = true\nissue_format = "`#{issue} <https://example.com/{issue}>`_"\n[tool.towncrier.fragment.feature]\nname = "New"\n[tool.towncrier.fragment.bugfix]\n',
    { '14.feature.rst': 'A mast.', '7.bugfix.rst': LONG },
  ],
  [
    'sections',
    '[[tool.towncrier.section]]\nname = "Hull"\npath = "hull"\n[[tool.towncrier.section]]\nname = "Rig"\npath = "rig"\n',
    { 'hull/7.bugfix.rst': 'Dry.', 'rig/14.feature.rst': 'A mast.', 'rig/15.bugfix.rst': 'Taut.' },
  ],
])('the news file is the one that towncrier writes, with %s', async ([, settings, fragments], context) => {
  requireTool('towncrier', context);
  const repo = createRepo({ 'pyproject.toml': TOWNCRIER + settings, 'NEWS.rst': '.. towncrier release notes start\n' });
  const files = Object.fromEntries(Object.entries(fragments).map(([name, text]) => [`news/${name}`, text]));
  const towncrier = (version: string) =>
    execFileSync('towncrier', ['build', '--yes', '--version', version], {
      cwd: repo.dir,
      env: repo.env,
      stdio: 'pipe',
    });
  repo.commit('Notes', files);
  towncrier('1.0.0');
  repo.commit('Release 1.0.0').tag('v1.0.0').commit('address review comments', files);
  towncrier('1.1.0');
  const theirs = repo.read('NEWS.rst');
  repo.git('reset', '--hard');

  expect((await repo.release()).releases[0].to).toBe('1.1.0');
  // towncrier puts blank lines by a rule of its template. Only the lines with text are compared.
  const linesOf = (text: string) => undated(text).split('\n').filter(Boolean);
  expect(linesOf(repo.read('NEWS.rst'))).toEqual(linesOf(theirs));
  expect(repo.git('ls-files', 'news')).toBe('');
});

test('fragments stay for a hook that runs their tool, and stray ones are named', async () => {
  const repo = createRepo({ 'pyproject.toml': TOWNCRIER, 'NEWS.rst': '' }).configure({
    hooks: { afterBump: 'towncrier build --yes' },
  });
  repo.tag('v1.0.0').commit('A mast', { 'news/14.feature.rst': 'A mast.', 'news/15.feture.rst': 'Oars.' });
  repo.write({ 'news/16.bugfix.rst': 'Dry.' });
  const { releases, files, warnings } = JSON.parse((await repo.run('--dry-run', '--json')).stdout);
  expect([releases[0].to, files.map(({ path }) => path)]).toEqual(['1.1.0', ['pyproject.toml']]);
  expect(warnings.join()).toMatch(/16\.bugfix[^]*15\.feture/);
});

test.for([
  ['news/14.feature.rst', 'A caf\xe9.'],
  ['.changeset/cafe.md', '---\nskiff: minor\n---\n\nA caf\xe9.\n'],
])('%s in a legacy code page is read as Latin-1, with a warning', async ([path, text]) => {
  const repo = createRepo({ 'pyproject.toml': TOWNCRIER, 'NEWS.rst': '' });
  repo.tag('v1.0.0').commit('A cafe', { [path]: Buffer.from(text, 'latin1') });
  const { releases, warnings } = JSON.parse((await repo.run('--dry-run', '--json')).stdout);
  expect(releases[0].notes).toContain('A café.');
  expect(warnings).toEqual([expect.stringContaining(`read as Latin-1: ${path}.`)]);
});

test("scriv's fragments are merged by category, without their comments", async () => {
  const repo = createRepo({ 'pyproject.toml': PROJECT, 'CHANGELOG.md': '# Log\n\n<!-- scriv-insert-here -->\n' }).tag(
    'v1.0.0',
  );
  repo.commit('Work', {
    'changelog.d/README.md': 'How to.',
    'changelog.d/20260301_ann.md': '<!--\n### Removed\n\n- A bullet.\n-->\n### Fixed\n\n- Dry,\n  at last.\n',
    'changelog.d/20260302_bo.rst': '.. Removed\n.. -------\n\nAdded\n-----\n\n- A mast.\n\nFixed\n-----\n\n- Taut.\n',
  });
  await repo.release();
  expect(undated(repo.read('CHANGELOG.md'))).toBe(
    '# Log\n\n<!-- scriv-insert-here -->\n\n## 1.1.0 (DATE)\n\n### Added\n\n- A mast.\n\n### Fixed\n\n- Dry,\n  at last.\n- Taut.',
  );
  expect(repo.git('ls-files', 'changelog.d')).toBe('changelog.d/README.md');
});

test("changie's fragments follow its kinds and format, and the release gets its own file", async () => {
  const repo = createRepo({
    VERSION: '1.0.0\n',
    'CHANGELOG.md': '# Log\n\n## v1.0.0\n### Fixed\n* Old.\n',
    '.changes/v1.0.0.md': '## v1.0.0\n### Fixed\n* Old.\n',
    '.changie.yaml':
      "kindFormat: '### {{.Kind}}'\nchangeFormat: '* {{.Body}}{{if .Custom.Issue}} (#{{.Custom.Issue}}){{end}}'\nkinds:\n  - label: Shiny\n    auto: minor\n  - label: Fixed\n",
  }).tag('v1.0.0');
  repo.commit('Work', {
    '.changes/unreleased/a.yaml': 'kind: Fixed\nbody: Dry.\n',
    '.changes/unreleased/b.yaml': 'kind: Shiny\nbody: |-\n  A mast.\ncustom:\n  Issue: "14"\n',
  });
  await repo.release();
  const section = '## v1.1.0\n### Shiny\n* A mast. (#14)\n\n### Fixed\n* Dry.\n';
  expect([repo.read('.changes/v1.1.0.md'), repo.read('CHANGELOG.md')]).toEqual([
    section,
    expect.stringContaining(section),
  ]);

  repo.commit('More', { '.changes/unreleased/c.yaml': 'kind: Shiney\nbody: Oars.\n' });
  expect(await repo.run('--yes')).toMatchObject({ code: 3, output: expect.stringContaining('the kind "Shiney"') });
});

test('fragments are found in a project whose "files" has a glob', async () => {
  const repo = createRepo({
    'skiff/pyproject.toml': TOWNCRIER,
    'skiff/NEWS.rst': '.. towncrier release notes start\n',
    'skiff/docs/install.txt': 'skiff==1.0.0\n',
    'skiff/news/14.feature.rst': 'A folding mast.\n',
    '.releaserc.json': '{ "packages": [{ "path": "skiff", "files": ["docs/*.txt"] }] }',
  }).tag('skiff@1.0.0');
  await repo.release();
  expect(repo.read('skiff/NEWS.rst')).toContain('A folding mast. (#14)');
  expect(repo.read('skiff/docs/install.txt')).toBe('skiff==1.1.0\n');
});

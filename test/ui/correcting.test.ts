// What lies one key below the five screens: the ledger, the notes, the files, the steps, and "always".
import { describe, expect, test } from 'vitest';
import { boatyard, workspace } from '../support/monorepo';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { KEYS } from '../support/terminal';
import { open } from '../support/wizard';

const { enter, escape, up, down, left, right, end, home, tab, ctrlU } = KEYS;
const CHANGELOG = { 'CHANGELOG.md': '# Changelog\n' };
const README = { 'README.md': '# lantern\n\n    npm install lantern@1.4.2\n' };
const SQUASH = 'feat: rework the wick\n\nA long story.\n\nfix: trim it\n\nBREAKING CHANGE: the old wick is gone';

describe('the ledger', () => {
  test('quotes the line that decided, shows the files, and reaches every change', async () => {
    const repo = lantern().commit(SQUASH, { 'wick.js': '' });
    for (let index = 0; index < 12; index++) repo.commit(`docs: page ${index}`);
    const { see, press } = open(repo);
    await press('c');
    await see(/❯ major +\w{7} feat: rework the wick[^]*"BREAKING CHANGE: the old wick is gone"\nwick\.js\n/);
    await press(end);
    await see(/❯ no-bump +\w{7} docs: page 0\n── 14 of 14/);
    await press('/', 'long story', enter);
    await see(/1 matching "long story"[^]*❯ major/);
  });

  test('a commit can be reclassified or left out, and the version and the notes follow', async () => {
    const repo = lantern(CHANGELOG).commit(SQUASH);
    const { see, press } = open(repo);
    await press('c', left, left);
    await see(/lantern: 1\.5\.0 \(minor\)[^]*❯ patch +\w{7} edited/);
    await press(down, ' ');
    await see(/lantern: 1\.4\.3 \(patch\)[^]*❯ ignored/);
    await press(enter, enter, enter, enter);
    await see('Released lantern 1.4.3');
    expect(repo.read('CHANGELOG.md')).toMatch(/### Fixes\n\n- [^\n]*\n- [^\n]*\n$/);
    expect(repo.read('CHANGELOG.md')).not.toMatch(/dimmer|gone/);
    expect(repo.exists('.releaserc.json')).toBe(false);
  });

  test('stepping back to what the commit says is no edit', async () => {
    const { press, store, see } = open(lantern());
    await press('c', right);
    await see('lantern: 2.0.0');
    await press(left);
    await see('lantern: 1.5.0');
    expect(store.getState().choices.commitOverrides).toEqual({});
  });

  test('a version below what the notes announce gets a warning, until that entry is dropped', async () => {
    const { see, press, frame, settle } = open(lantern());
    await press(down, enter);
    await see(/! lantern 1\.4\.3 is a patch release, but its notes announce a feature: "add a dimmer"/);
    await press('n', 'd', enter);
    await settle();
    expect(frame()).not.toContain('announce');
  });
});

describe('the notes', () => {
  test('an entry is reworded in place and another added, and the list still works', async () => {
    const repo = lantern(CHANGELOG).commit('fix: seal the lid');
    const { see, press } = open(repo, { bump: 'minor' });
    await press('n', 'r', ctrlU, 'Lights can be dimmed', enter, 'a', 'Thanks, ${name}', enter, right);
    await see(/They go into CHANGELOG\.md and the tag's message[^]*❯ ◉ Fixes +Thanks[^]*as they will read/);
    await press(up, 'd', enter, enter, enter);
    await see('Released');
    expect(repo.read('CHANGELOG.md')).toMatch(
      /### Features\n\n- Lights can be dimmed \(\w{7}\)\n\n### Fixes\n\n- Thanks, \$\{name\}\n$/,
    );
  });

  test('notes that were written by hand, or in the editor, are listed too', async () => {
    const written = '# Changelog\n\n## Unreleased\n\n### Added\n\n* A dimmer\n* A  hook\n\n### Fixed\n\n* The lid\n';
    const repo = lantern({ 'CHANGELOG.md': written });
    const { see, press } = open(repo, { bump: 'minor' }, async (text) => `${text}\n* The wick`);
    await press('n', 'r', '!', enter, 'e');
    await see(/◉ Added +A dimmer![^]*◉ Fixed +The wick/);
    await press(end, left, up, 'd', enter, enter, enter);
    await see('Released');
    expect(repo.read('CHANGELOG.md')).toMatch(/1\.5\.0.*\n\n### Added\n\n\* A dimmer!\n\* A {2}hook\n\* The wick\n$/);
  });

  test('says so if they go nowhere', async () => {
    const { see, press } = open(lantern(), { bump: 'minor', config: { tagMessage: false } });
    await press('n');
    await see('They go nowhere');
  });
});

describe('the files', () => {
  test('a line that is left alone has a row with its diff, and can be taken in', async () => {
    const repo = lantern(README);
    const { see, press, frame } = open(repo, { bump: 'minor' });
    await press(end);
    await see(/❯ ○ README\.md:3[^]*\+ +npm install lantern@1\.5\.0[^]*! Left alone/);
    await press(' ', home);
    await see(/changes 2 files\n❯ ◉ package\.json.*\n {2}◉ README\.md:3 +taken in\n──/);
    expect(frame()).not.toContain('Left alone');
    await press(enter, enter);
    await see('Released');
    expect([repo.changed(), repo.read('README.md')]).toEqual([
      ['README.md', 'package.json'],
      expect.stringContaining('@1.5.0'),
    ]);
  });

  test('leaving out a manifest that holds the version gets a warning, and cannot be remembered', async () => {
    const { see, press } = open(lantern(CHANGELOG), { bump: 'minor' });
    await press('/', 'json', enter, ' ');
    await see('package.json is left out, so it says 1.4.2 in the release v1.5.0');
    await press('a');
    await see(/That did not work[^]*package\.json holds the version of lantern/);
    await press(enter);
    await see(/❯ ○ package\.json +left out\n/);
  });
});

describe('"always"', () => {
  test('previews the edit, keeps the other bytes of the config, and holds for the next release', async () => {
    const config = '{\n\t// ours\n\t"branches":["main"] // only\n}\n';
    const repo = lantern({ ...README, VERSION: '1.4.2\n', '.releaserc.json': config }).commit('feat!: oops');
    const id = repo.head().slice(0, 12);
    const { see, press } = open(repo);
    await press('c', ' ', 'a');
    await see(/this time, or always\?[^]*\+ +"commitOverrides"/);
    await press(enter, enter, enter, right, ' ', 'a');
    await see(/Leave out VERSION: this time, or always/);
    await press(enter, '/', 'README', enter, ' ', 'a');
    await see(/Take in README\.md:3: this time, or always/);
    await press(enter, enter, enter);
    await see('Released lantern 1.5.0');
    expect(repo.changed()).toEqual(['.releaserc.json', 'README.md', 'package.json']);
    expect(repo.read('.releaserc.json')).toBe(
      `{\n\t// ours\n\t"branches":["main"], // only\n\t"commitOverrides": { "${id}": false },\n\t"exclude": ["VERSION"],\n\t"files": [{ "path": "README.md", "pattern": "npm install lantern@\${version}" }]\n}\n`,
    );
    const next = await repo.commit('fix: more').release();
    expect([repo.changed(), next.warnings]).toEqual([['README.md', 'package.json'], []]);
  });

  test("an excluded path is no glob, and another config's list is carried on", async () => {
    const path = 'docs/[id] (old)!.md';
    const repo = lantern({ [path]: 'Get lantern 1.4.2\n' });
    repo.commit('chore(release): 1.5.0', {
      [path]: 'Get lantern 1.5.0\n',
      'package.json': json({ name: 'lantern', version: '1.5.0' }),
    });
    repo.tag('v1.5.0').write({ '../home/release-wizard/config.json': json({ exclude: ['vendor'] }) });
    repo.env.XDG_CONFIG_HOME = repo.path('../home');
    const { see, press } = open(repo, { bump: 'minor' });
    await press(right, ' ', 'a');
    await see('Leave out docs/');
    await press(enter, enter, enter);
    await see('Released');
    await repo.release('minor');
    expect([repo.changed(), JSON.parse(repo.read('.releaserc.json')).exclude[0]]).toEqual([['package.json'], 'vendor']);
  });

  test('the edit of the config is a row like any other, which can be left out and put back', async () => {
    const { see, press } = open(lantern(README), { bump: 'minor' });
    await press(end, ' ', 'a', enter, end, ' ');
    await see(/❯ ○ \.releaserc\.json +left out/);
    await press(' ');
    await see(/❯ ◉ \.releaserc\.json +the choices to remember/);
  });

  test.each([
    ['.releaserc.json', json({ branches: ['main'], plugins: [] }), 'edits .releaserc.json'],
    ['release.config.js', 'export default {};\n', 'creates .release-wizard.json'],
  ])("neither replaces nor hides semantic-release's %s", async (theirs, text, said) => {
    const repo = lantern({ ...README, [theirs]: text });
    const { see, press } = open(repo, { bump: 'minor' });
    await press('/', 'README', enter, ' ', 'a');
    await see(said);
    await press(enter, enter, enter);
    await see('Released');
    if (theirs === '.releaserc.json')
      expect(JSON.parse(repo.read(theirs))).toEqual({
        ...JSON.parse(text),
        'release-wizard': { files: [expect.anything()] },
      });
    else
      expect([repo.exists('.releaserc.json'), JSON.parse(repo.read('.release-wizard.json')).files.length]).toEqual([
        false,
        1,
      ]);
  });
});

describe('Bump', () => {
  test("← and → go through alpha, beta, rc and the project's own labels, and prepatch is offered", async () => {
    const repo = createRepo({ VERSION: '1.0.0' }).tag('v1.0.0-next.0').tag('v1.0.0').commit('feat: more');
    const { see, press } = open(repo, { args: [] });
    await press(right);
    await see(/❯ minor +1\.1\.0 [^]*prerelease +1\.1\.0-next\.0[^]*prepatch +1\.0\.1-next\.0/);
    await press(right, right, '5', enter, enter);
    await see(/Released \w+ 1\.0\.1-beta\.0[^]*release-wizard prepatch --preid beta --yes/);
  });

  test('starts on the highest version that the policy allows', async () => {
    const repo = lantern()
      .configure({ policy: { maxMajor: 1 } })
      .commit('feat!: anew');
    await open(repo).see(/major +2\.0\.0 +against the policy[^]*❯ minor/);
  });

  test('says which taken version a bump skips', async () => {
    const repo = lantern();
    repo.git('switch', '-qc', 'side');
    repo.commit('fix: aside').tag('v1.5.0-rc.0').git('switch', '-q', 'main');
    const { see, press } = open(repo);
    await press(down, down, down);
    await see('1.5.0-rc.1 skips 1.5.0-rc.0, which another branch has released');
  });
});

describe('a monorepo', () => {
  test('a dependent appears in the picker as soon as a choice pulls it in', async () => {
    const { see, press } = open(boatyard().commit('feat: row faster', { 'packages/oar/index.js': '' }));
    await press(right, right);
    await see(
      /1 of 4 selected, and 1 more follows[^]*❯ ◉ oar +1\.2\.0 → 2\.0\.0.*\n {2}\+ hull +2\.0\.0 → 2\.0\.1 +follows/,
    );
    await press(down);
    await see('2.0.1, because oar 2.0.0 is outside its range');
  });

  test('Confirm has a table of every package, in which a tag message can be edited', async () => {
    const names = Array.from({ length: 30 }, (_, index) => `p${index + 10}`);
    const repo = workspace({ core: {}, ...Object.fromEntries(names.map((name) => [name, { core: '1.0.0' }])) });
    const { see, press } = open(repo.commit('fix: mend', { 'packages/core/a.js': '' }));
    await press(enter, enter);
    await see(/Release 31 packages\?[^]*core +1\.0\.0 → 1\.0\.1/);
    await press(tab, end);
    await see(/package 31 of 31[^]*❯ +p39 +1\.0\.0 → 1\.0\.1 +core 1\.0\.1 is outside its range/);
    await press('e', ' is last', enter, enter);
    await see('Released 31 packages');
    expect(repo.git('tag', '--list', '--format=%(subject)', 'p3[89]@1.0.1')).toBe('p38@1.0.1\np39@1.0.1 is last');
  });

  test('a long name gives way to the number of changes at 80 columns', async () => {
    const name = 'a-package-with-a-name-that-goes-on-and-on-and-on-and-on';
    const { see, resize } = open(
      workspace({ [name]: {}, b: {} }).commit('feat!: go', { [`packages/${name}/a.js`]: '' }),
    );
    await resize(80, 24);
    await see(/◉ ….*-on +1\.0\.0 → 2\.0\.0 +major +1 change\n/);
  });
});

describe('the steps', () => {
  test('edited messages stay text, and follow a later change of the version', async () => {
    const repo = lantern();
    const { see, press } = open(repo);
    await press(enter, enter, down, 'e', ctrlU, 'Ship 1.5.0 ${sha}', enter, down, 'e', ' at last', enter);
    await press(escape, escape, down, down, enter, enter, enter);
    await see('Released lantern 2.0.0');
    expect(repo.subject()).toBe('Ship 2.0.0 ${sha}');
    expect(repo.git('tag', '--list', '--format=%(contents)', 'v2.0.0')).toMatch(
      /^v2\.0\.0 at last\n\n[^]*add a dimmer/,
    );
  });

  test('a changelog, publishing and a forge release are offered where they could work', async () => {
    const repo = lantern();
    repo.addRemote();
    const forge = { type: 'gitea', url: 'http://127.0.0.1:9/me/lantern' } as const;
    const { see, press } = open(repo, { bump: 'minor', args: ['minor'], config: { forge } });
    await press(enter);
    await see(/○ Start CHANGELOG\.md\n +○ Publish lantern\n +○ Create a Gitea release/);
    await press(end, ' ');
    await see(/❯ ◉ With no token, print a link to create the Gitea release v1\.5\.0/);
    await press(' ', up, up, ' ');
    await see(/◉ Write 2 files[^]*❯ ◉ Start CHANGELOG\.md/);
    await press(enter);
    await see('release-wizard minor --changelog --yes');
    expect(repo.read('CHANGELOG.md')).toContain('add a dimmer');
  });

  test('nothing is offered that could not work', async () => {
    const { see, press, frame } = open(lantern(CHANGELOG), { bump: 'minor' });
    await press(enter);
    await see('● Confirm');
    expect(frame()).not.toMatch(/Start|Publish|release at/);
  });
});

describe('every screen', () => {
  test('? lists the keys that the footer has no room for', async () => {
    const { see, press, resize } = open(lantern(), { bump: 'minor' });
    await resize(60, 24);
    await press('?');
    await see(/Keys\n[^]*\ne +Open the whole notes in your editor[^]*\nhome end/);
    await press('?');
    await see('changes 1 file');
  });

  test('a wide terminal has the diff beside the files', async () => {
    const { see, resize } = open(lantern(), { bump: 'minor' });
    await resize(140, 45);
    await see(/❯ ◉ package\.json +── file 1 of 1/);
  });

  test('quitting with edits asks first', async () => {
    const { see, press, store } = open(lantern(), { bump: 'minor' });
    await press('n', 'd', 'q');
    await see(/Quit, and lose your edits\?[^]*❯ Back/);
    await press(enter);
    await see('○ left out');
    await press('q', 'q');
    expect(store.getState().outcome.exitCode).toBe(130);
  });

  test('no unattended command is given where flags cannot say the choices', async () => {
    const { see, press, frame } = open(lantern(), { bump: 'minor' });
    await press('n', 'd', enter, enter, enter);
    await see('Released');
    expect(frame()).not.toContain('--yes');
  });
});

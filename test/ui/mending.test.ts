// Problems that are mended where they are shown, with every choice kept.
import { expect, test } from 'vitest';
import { lantern } from '../support/repo';
import { KEYS } from '../support/terminal';
import { open } from '../support/wizard';

const { enter, down, end, ctrlU } = KEYS;

test('checking again keeps the bump, the notes and the steps', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
  const remote = repo.addRemote();
  repo.write({ 'dimmer.js': 'edited' });
  const { see, press } = open(repo);
  await press(enter, down, enter, 'n', 'r', ctrlU, 'Dim it', enter, enter, enter, down, down, down, ' ');
  await see(/Cannot release lantern 1\.4\.3[^]*○ Push/);
  repo.git('stash');
  await press('r');
  await see(/Release lantern 1\.4\.3\?[^]*○ Push/);
  await press(enter);
  await see('Nothing was pushed');
  expect([repo.read('CHANGELOG.md'), remote.tags()]).toEqual([expect.stringContaining('Dim it'), ['v1.4.2']]);
});

test('dirty files are shown and left out, and the advice names no flag', async () => {
  const repo = lantern();
  repo.write({ 'dimmer.js': 'half done\n' });
  const { see, press, frame } = open(repo);
  await see('Press d to see the diff, or l to leave them out');
  expect(frame()).not.toContain('--allow-dirty');
  await press('d');
  await see(/dimmer\.js\n +1 - export \{\};\n +1 \+ half done/);
  await press(enter, 'l', enter);
  await see('● Bump');
  await press(enter, enter, enter);
  await see('release-wizard --allow-dirty --yes');
  expect([repo.changed(), repo.status()]).toEqual([['package.json'], ' M dimmer.js']);
});

test('a branch that is behind is fast-forwarded, once the user has seen by what', async () => {
  const repo = lantern();
  const remote = repo.addRemote();
  remote.clone().commit('feat!: theirs').git('push');
  const before = repo.snapshot();
  const { see, press } = open(repo);
  await see('Press u to pull them');
  await press('u');
  await see(/Fast-forward main by 1 commit from origin\/main\.\n +\w{7} feat!: theirs/);
  expect(repo.snapshot()).toEqual(before);
  await press(enter);
  await see(/Pulled 1 commit[^]*❯ major +2\.0\.0/);
  expect([repo.head(), repo.git('rev-parse', 'origin/main')]).toEqual([remote.head(), remote.head()]);
});

test('a pull that fails shows its cause, loses nothing, and leaves the wizard open', async () => {
  const repo = lantern();
  repo.addRemote().clone().commit('fix: theirs', { 'dimmer.js': 'theirs\n' }).git('push');
  repo.commit('fix: ours', { 'dimmer.js': 'ours\n' });
  const head = repo.head();
  const { see, press } = open(repo);
  await see('Press u');
  await press('u');
  await see('Merge 1 commit from origin/main into main, which has 1 of its own');
  await press(enter);
  await see(/That did not work[^]*conflicts in dimmer\.js, so it was taken back/);
  await press(enter);
  await see('Press u');
  expect([repo.head(), repo.status(), repo.exists('.git/MERGE_HEAD')]).toEqual([head, '', false]);
});

test('a tag that only the remote has is named on Bump, and can be fetched', async () => {
  const repo = lantern();
  repo.addRemote().clone().tag('v1.5.0').git('push', '--tags');
  const { see, press } = open(repo);
  await see(/minor +1\.5\.0 +taken on origin[^]*origin has v1\.5\.0, which this clone lacks\. Press t/);
  await press('t');
  await see(/Fetch 1 tag from origin[^]*v1\.5\.0/);
  await press(enter);
  await see('Fetched v1.5.0');
  expect(repo.tags()).toContain('v1.5.0');
});

test('after a rejected push, Enter undoes, pulls and plans again with the same choices', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
  const remote = repo.addRemote();
  const { see, press, store } = open(repo);
  await press(enter, 'n', 'r', ctrlU, 'Dim it', enter, enter, enter);
  await expect.poll(() => store.getState().context.remote).toBeDefined();
  remote.clone().commit('feat!: theirs').git('push');
  await press(enter);
  await see('❯ Undo it, pull, and plan again');
  await press(enter);
  await see(/The release is now lantern 2\.0\.0[^]*Release lantern 2\.0\.0\?/);
  await press(enter);
  await see('Released lantern 2.0.0');
  expect([remote.tags(), remote.head()]).toEqual([['v1.4.2', 'v2.0.0'], repo.head()]);
  expect(repo.read('CHANGELOG.md')).toMatch(/theirs[^]*Dim it/);
});

test('f lets one problem pass, and no other', async () => {
  const repo = lantern().configure({ policy: { maxMajor: 1 } });
  const { see, press } = open(repo);
  await press('3', enter, 'f', enter);
  await see(/Release lantern 2\.0\.0\?[^]*! 2\.0\.0 is past the highest major version/);
  await press(KEYS.escape, KEYS.escape, end, enter, '3.0.0', enter, enter);
  await see('Cannot release lantern 3.0.0');
});

test('an error after the start is shown, and the choices outlive it', async () => {
  const repo = lantern();
  const { see, press } = open(repo);
  await press('3', enter);
  await see('Release lantern 2.0.0?');
  repo.commit('chore: meanwhile');
  await press(enter);
  await see(/That did not work[^]*HEAD/);
  repo.write({ '.releaserc.json': '{' });
  await press(enter, 'r');
  await see(/That did not work[^]*\.releaserc\.json/);
  repo.git('clean', '-f');
  await press(enter, 'r');
  await see('Release lantern 2.0.0?');
});

test('once the push has begun, the footer no longer promises to take the release back', async () => {
  const repo = lantern();
  repo.addRemote().hook('pre-receive', 'while [ ! -e ../go ]; do sleep 0.05; done');
  const { see, press } = open(repo, { bump: 'minor' });
  await press(enter, enter);
  await see('ctrl-c stop, and leave the release unfinished');
  repo.write({ '../go': '' });
  await see('Released');
});

test('a release that was rolled back can be made again with its edits', async () => {
  const repo = lantern().configure({ hooks: { afterBump: 'test -e ../mended' } });
  const { see, press } = open(repo, { bump: 'minor' });
  await press(enter, down, down, 'e', ' at last', enter, enter);
  await see(/The release was taken back[^]*❯ Check again/);
  repo.write({ '../mended': '' });
  await press(enter, enter);
  await see('Released');
  expect(repo.subject()).toBe('chore(release): 1.5.0 at last');
});

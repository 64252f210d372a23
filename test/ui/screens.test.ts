import { describe, expect, test, vi } from 'vitest';
import { withPullRequests } from '../support/forge-pulls';
import { boatyard, workspace } from '../support/monorepo';
import { createRepo, lantern } from '../support/repo';
import { KEYS } from '../support/terminal';
import { open } from '../support/wizard';

describe('Detect', () => {
  test('goes on by itself when all is well, and what it found stays as one line', async () => {
    const repo = lantern({ 'Cargo.toml': '[package]\nname = "lantern"\nversion = "1.4.2"\n' });
    repo.addRemote();
    const { see, frame } = open(repo);
    await see('● Bump');
    expect(frame()).toMatch(/lantern 1\.4\.2 · (npm \+ Cargo|Cargo \+ npm) · main → origin · 1 commit since v1\.4\.2/);
  });

  test('waits at a problem, shows its fix, and checks again on r', async () => {
    const repo = lantern();
    repo.write({ 'dimmer.js': 'edited' });
    const { see, press } = open(repo);
    await see(/● Detect[^]*package\.json[^]*uncommitted changes in dimmer\.js[^]*Commit or stash/);
    repo.git('stash');
    await press('r');
    await see('● Bump');
  });
});

describe('Bump', () => {
  test('shows each choice with its version, the recommended one first, and the commits behind it', async () => {
    const { see } = open(lantern().commit('fix: keep the \x1b[31mwick\x07 dry'));
    await see(
      /❯ minor +1\.5\.0 +recommended +Features\n +patch +1\.4\.3 +\w{7} add a dimmer\n +major +2\.0\.0 +Fixes\n +prerelease +1\.5\.0-rc\.0 +\w{7} keep the wick dry/,
    );
  });

  test('recommends a pre-release on a topic branch, and names the branch in the header', async () => {
    const repo = lantern();
    repo.git('switch', '--create', 'try-it');
    await open(repo).see(
      /try-it, no remote · topic branch[^]*❯ prerelease +1\.5\.0-rc\.0 +recommended[^]*minor +1\.5\.0/,
    );
  });

  test('starts on the highest version that a maintenance branch may release', async () => {
    const repo = lantern();
    repo.git('switch', '--create', '1.4.x');
    await open(repo).see(
      / {2}minor +1\.5\.0 +out of range[^]*❯ patch +1\.4\.3[^]*This branch releases only 1\.4\.x, but/,
    );
  });

  test('keeps the choice after going back', async () => {
    const { see, press } = open(lantern());
    await press(KEYS.down, KEYS.down, KEYS.enter);
    await see('lantern 2.0.0 changes 1 file');
    await press(KEYS.escape);
    await see('❯ major');
  });

  test('takes a typed version only once it is valid', async () => {
    const { see, press } = open(lantern());
    await press(KEYS.up, KEYS.enter, '3', '.', 'q', KEYS.enter);
    await see('"3.q" is neither a bump nor a valid semver version');
    await press(KEYS.backspace, '1.0', KEYS.enter);
    await see('lantern 3.1.0 changes');
  });

  test('advises no release when no change affects users, and is skipped when a bump is given', async () => {
    const repo = createRepo({ VERSION: '1.0.0' }).tag('v1.0.0').commit('docs: explain');
    const { see, press, store } = open(repo);
    await see(/❯ no release +recommended[^]*no change affects users/);
    await press(KEYS.enter);
    await vi.waitFor(() => expect(store.getState().outcome?.status).toBe('nothing-to-release'));
    await open(repo, { bump: 'patch' }).see('● Preview');
  });
});

describe('Preview', () => {
  test('shows why each file is there, goes file by file, and leaves one out on space', async () => {
    const repo = lantern({ VERSION: '1.4.2\n' });
    const { see, press } = open(repo, { bump: 'minor' });
    await see(/◉ package\.json +the version[^]*3 - +"version": "1\.4\.2"\n +3 \+ +"version": "1\.5\.0"/);
    await press(KEYS.right, ' ');
    await see(/changes 1 file\n.*\n❯ ○ VERSION +left out/);
    await press(KEYS.enter, KEYS.enter);
    await see('Released lantern 1.5.0');
    expect(repo.changed()).toEqual(['package.json']);
  });

  test('puts edited notes into the changelog and the tag', async () => {
    const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
    const { see, press } = open(repo, { bump: 'minor' }, async (text) =>
      text.replace('add a dimmer', 'Lights can be dimmed'),
    );
    await press('e', KEYS.right);
    await see('+ - Lights can be dimmed');
    await press(KEYS.enter, KEYS.enter);
    await see('Released');
    expect(repo.git('tag', '--list', '--format=%(contents)', 'v1.5.0')).toContain('Lights can be dimmed');
  });

  test('drops an entry of the notes, moves another, and shows a long one whole', async () => {
    const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' })
      .commit(`fix: ${'keep the wick dry, '.repeat(8)}even in a storm`)
      .commit('fix: seal the lid');
    const { see, press } = open(repo, { bump: 'minor' });
    await press(KEYS.right);
    await see(/storm/);
    await press('n', 'd');
    await see(/❯ ○ left out +add a dimmer/);
    await press(KEYS.down, KEYS.left);
    await see(/❯ ◉ Features +seal the lid/);
    await press(KEYS.enter);
    await see(/\+ - seal the lid/);
    await press(KEYS.enter, KEYS.enter);
    await see('Released');
    expect(repo.read('CHANGELOG.md')).toMatch(/### Features\n\n- seal the lid \(\w+\)\n\n### Fixes\n\n- keep/);
  });

  test('shows control characters, and the changed part of a very long line', async () => {
    const { see, app } = open(
      createRepo({ 'package.json': `{\n"a":"\x9b2J",\n"b":"${'x'.repeat(5000)}","version":"1.0.0"}` }),
      { bump: 'minor' },
    );
    await see(/\+ …x+","version":"1\.1\.0"/);
    expect(app.lastFrame()).not.toContain('\x9b');
  });
});

describe('Confirm', () => {
  test('shows the exact commit, tag and target, and a step can be switched off', async () => {
    const repo = lantern();
    const remote = repo.addRemote();
    const { see, press } = open(repo, { bump: 'minor' });
    await press(KEYS.enter);
    await see(/◉ Commit "chore\(release\): 1\.5\.0"\n +◉ Tag v1\.5\.0\n +◉ Push main and v1\.5\.0 to origin/);
    await press(KEYS.down, ' ');
    await see(/○ Commit.*switched off[^]*○ Tag v1\.5\.0 \(there is no commit\)/);
    await press(' ', KEYS.down, KEYS.down, ' ', KEYS.enter);
    await see('Nothing was pushed');
    expect([repo.tags(), remote.tags()]).toEqual([['v1.4.2', 'v1.5.0'], ['v1.4.2']]);
  });

  test('shows the warnings again, before anything is written', async () => {
    const repo = lantern();
    repo.git('switch', '-qc', 'dimmer');
    const { see, press } = open(repo, { bump: 'minor' });
    await see('● Preview');
    await press(KEYS.enter);
    await see(/● Confirm[^]*\n! [^]*main/);
  });

  test('does not release while there is a problem, until the step that has it is off', async () => {
    const repo = lantern();
    repo.addRemote().clone().commit('fix: theirs').git('push');
    const { see, press, frame, store } = open(repo, { bump: 'minor' });
    await see('origin/main has commits that are not here');
    while (store.getState().screen !== 'confirm') await press(KEYS.enter);
    await press(KEYS.enter, KEYS.down);
    expect([frame(), repo.tags()]).toEqual([expect.stringContaining('Cannot release lantern 1.5.0'), ['v1.4.2']]);
    await press(KEYS.down, KEYS.down, ' ');
    await see('Release lantern 1.5.0?');
  });
});

describe('Release', () => {
  test("shows a hook's output while it runs, then the summary and how to undo", async () => {
    const repo = lantern().configure({
      hooks: { beforeBump: 'echo "42 tests pass"; while [ ! -e ../go ]; do sleep 0.05; done' },
    });
    const { see, press } = open(repo, { bump: 'minor' });
    await press(KEYS.enter, KEYS.enter);
    await see(/· Write package\.json[^]*│ 42 tests pass/);
    repo.write({ '../go': '' });
    await see(/✔ Tag v1\.5\.0[^]*Released lantern 1\.5\.0[^]*release-wizard undo/);
  });

  test('p on the confirm screen makes it a pull request, and after the merge only the tag is asked about', async () => {
    const { repo, pulls, remote } = await withPullRequests(lantern(), 'github', { pullRequest: false });
    const first = open(repo, { bump: 'minor' });
    await first.press(KEYS.enter, 'p');
    await first.see(/Propose lantern 1\.5\.0\?[^]*Open a pull request into main[^]*p no pull request/);
    await first.press(KEYS.enter);
    await first.see('Proposed lantern 1.5.0');
    pulls.merge('squash');
    repo.git('pull');
    const second = open(repo, { config: { pullRequest: true } });
    await second.see(/Release lantern 1\.5\.0\?[^]*Tag \w{7} as v1\.5\.0/);
    await second.press(KEYS.enter);
    await second.see('Released lantern 1.5.0');
    expect(remote.tags()).toContain('v1.5.0');
  });

  test('opens on what --yes would do first: a missing forge release, which can be passed over, or a closing', async () => {
    const { repo, pulls, forge } = await withPullRequests(lantern(), 'github', { pullRequest: false });
    await repo.release();
    const config = { forgeRelease: true };
    const passing = open(repo, { config });
    await passing.see(/Finish lantern 1\.5\.0\?[^]*Create the GitHub release v1\.5\.0/);
    await passing.press(KEYS.escape);
    await passing.see('● Bump');
    const finishing = open(repo, { config });
    await finishing.see('Finish lantern 1.5.0?');
    await finishing.press(KEYS.enter);
    await finishing.see('Finished lantern 1.5.0');

    repo.commit('fix: more', { 'a.js': '' }).git('push');
    await repo.release('--pull-request');
    repo.git('revert', '--no-edit', 'HEAD');
    repo.git('push');
    const closing = open(repo, { config: { pullRequest: true } });
    await closing.see(/Run these steps\?[^]*Close the pull request/);
    await closing.press(KEYS.enter);
    await closing.see('nothing to release');
    expect([forge.releases.length, pulls.open]).toEqual([1, []]);
  });

  test('a wrong token is a problem on the confirm screen, which p takes away again', async () => {
    const { repo } = await withPullRequests(lantern(), 'github', { pullRequest: false });
    repo.env.GITHUB_TOKEN = 'expired-token';
    const { see, press } = open(repo, { bump: 'minor' });
    await press(KEYS.enter, 'p');
    await see(/Cannot release[^]*Bad credentials/);
    await press('p');
    await see('Release lantern 1.5.0?');
  });

  test('offers a pull request when a protected branch refuses the push', async () => {
    const { repo, pulls, remote } = await withPullRequests(lantern(), 'github', { pullRequest: false });
    remote.hook('update', 'test "$1" != refs/heads/main || { echo "protected branch"; exit 1; }');
    const { see, press } = open(repo, { bump: 'major' });
    await press(KEYS.enter, KEYS.enter);
    await see('open a pull request instead');
    await press(KEYS.down, KEYS.down, KEYS.enter);
    await see('Propose lantern 2.0.0?');
    await press(KEYS.enter);
    await see('Proposed lantern 2.0.0');
    expect([pulls.open.length, repo.tags(), repo.head(), repo.status()]).toEqual([1, ['v1.4.2'], remote.head(), '']);
  });

  test('offers to try again or undo after a failed push', async () => {
    const repo = lantern();
    const remote = repo.addRemote().hook('pre-receive', 'echo "not today"; exit 1');
    const { see, press, store } = open(repo, { bump: 'minor' });
    await press(KEYS.enter, KEYS.enter);
    await see(/✖ Push[^]*not today[^]*❯ Try again\n +Undo the release/);
    remote.hook('pre-receive', 'true');
    await press(KEYS.enter);
    await see('Released lantern 1.5.0');
    expect([store.getState().outcome.exitCode, remote.head()]).toEqual([0, repo.head()]);
  });
});

describe('an unfinished release', () => {
  test('is offered for resume or undo, and undo shows its actions first', async () => {
    const repo = lantern();
    repo.addRemote().hook('pre-receive', 'exit 1');
    const before = repo.snapshot();
    await repo.run('--yes');
    const { see, press } = open(repo);
    await see(/v1\.5\.0 is unfinished[^]*✔ Tag[^]*✖ Push[^]*❯ Finish the release/);
    await press(KEYS.down, KEYS.enter);
    await see(/Delete the tag v1\.5\.0[^]*❯ Go ahead/);
    await press(KEYS.enter);
    await see('Took back lantern 1.5.0');
    expect(repo.snapshot()).toEqual(before);
  });

  test('that is left for now ends with exit code 4', async () => {
    const repo = lantern();
    repo.addRemote().hook('pre-receive', 'exit 1');
    await repo.run('--yes');
    const { press, store } = open(repo);
    await press('q');
    expect(store.getState().outcome).toMatchObject({ status: 'unfinished', exitCode: 4 });
  });
});

describe('Packages', () => {
  test('starts with the changed ones selected, and each can be picked and given a bump', async () => {
    const repo = boatyard().commit('feat: row faster', { 'packages/oar/index.js': '' });
    const { see, press } = open(repo);
    await see(/1 of 4 selected\n❯ ◉ oar +1\.2\.0 → 1\.3\.0 +minor +1 change[^]*row faster/);
    await press('/', 'ke', KEYS.enter, ' ', KEYS.right);
    await see(/2 of 4 selected.*\n❯ ◉ keel +1\.2\.3 → 1\.3\.0/);
    await press(KEYS.enter, KEYS.enter);
    await see('Release keel 1.3.0 and oar 1.3.0?');
  });

  test('asks for the bump of a single package once, and takes a typed version', async () => {
    const { see, press } = open(boatyard().commit('feat: row faster', { 'packages/oar/index.js': '' }));
    await see(/1 of 4 selected[^]*Recommended because/);
    await press('v', '3.0.0', KEYS.enter);
    await see(/◉ oar +1\.2\.0 → 3\.0\.0 +custom/);
    await press(KEYS.enter);
    await see('packages/oar/package.json');
  });

  test('fits 500 packages on the screen, and does not go on with none', async () => {
    const { see, press, frame } = open(
      workspace(Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`p${index}`, {}]))),
    );
    await see('0 of 500 selected');
    await press(KEYS.enter, KEYS.pageDown, 'a');
    await see('500 of 500 selected');
    expect(frame().split('\n').length).toBeLessThan(24);
  });
});

// The built program in a real pseudo-terminal.
import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withPullRequests } from '../support/forge-pulls';
import { addHttpRemote } from '../support/git-server';
import { lantern } from '../support/repo';
import { KEYS, openTerminal } from '../support/terminal';

test('enter on every screen makes the recommended release, within 80×24', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
  const { remote } = await addHttpRemote(repo);
  const terminal = openTerminal(repo);
  for (const screen of ['❯ minor', 'changes 2 files', 'Release lantern 1.5.0?'])
    await terminal.answer(screen, KEYS.enter);
  expect(await terminal.exited).toBe(0);
  expect(terminal.text()).toMatch(/^release-wizard .*✔ Release\n[^]*Released lantern 1\.5\.0/);
  expect([terminal.emulator.buffer.active.length, remote.tags()]).toEqual([24, ['v1.4.2', 'v1.5.0']]);
});

test('after tagging a merge, it asks before it proposes what has followed', async () => {
  const { repo, pulls, remote } = await withPullRequests(lantern());
  await repo.release();
  pulls.merge('squash');
  repo.git('pull');
  repo.commit('fix: later', { 'a.js': '' }).git('push');
  const terminal = openTerminal(repo);
  await terminal.answer('Release lantern 1.5.0?', KEYS.enter);
  await terminal.answer('Go on with this?', `y${KEYS.enter}`);
  expect([await terminal.exited, remote.tags().at(-1)]).toEqual([0, 'v1.5.0']);
  expect(pulls.open).toMatchObject([{ title: 'chore(release): 1.5.1' }]);
});

test('keys that arrive together each count', async () => {
  const terminal = openTerminal(lantern());
  await terminal.answer('❯ minor', KEYS.down + KEYS.down + KEYS.enter);
  await terminal.see('lantern 2.0.0 changes');
});

test.each([
  ['q', 'q'],
  ['Ctrl-C', KEYS.ctrlC],
])('%s leaves with exit code 130 and no change, while the remote has not answered', async (_, key) => {
  const repo = lantern();
  (await addHttpRemote(repo)).intercept = () => true;
  const before = repo.snapshot();
  const terminal = openTerminal(repo);
  await terminal.answer('❯ minor', KEYS.enter);
  await terminal.answer('● Preview', key);
  expect([await terminal.exited, repo.snapshot()]).toEqual([130, before]);
  expect(terminal.text()).not.toContain('Preview');
});

test('Ctrl-C during the release takes it back', async () => {
  const repo = lantern().configure({ hooks: { afterBump: 'echo build""ing; sleep 600' } });
  const before = repo.snapshot();
  const terminal = openTerminal(repo, ['minor']);
  await terminal.answer('● Preview', KEYS.enter);
  await terminal.answer('● Confirm', KEYS.enter);
  await terminal.answer('│ building', KEYS.ctrlC);
  expect([await terminal.exited, repo.snapshot()]).toEqual([130, before]);
  expect(terminal.text()).toContain('The release was taken back');
});

test('a 5,000-line diff scrolls, and the frame survives a resize', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
  repo.write({
    '../message': `Squash\n\n${Array.from({ length: 5000 }, (_, index) => `* fix: number ${index}\n`).join('')}`,
  });
  repo.git('commit', '--allow-empty', '--file', '../message');
  const terminal = openTerminal(repo, ['minor'], { cols: 120, rows: 40 });
  await terminal.answer('● Preview', KEYS.right);
  await terminal.answer('file 2 of 2', KEYS.end);
  await terminal.see('number 4999');
  terminal.resize(40, 16);
  await terminal.see('Preview 3/5');
  const { active } = terminal.emulator.buffer;
  const visible = () => terminal.text().split('\n').slice(active.baseY).join('\n');
  await expect.poll(visible).toMatch(/^release-wizard {3}Preview 3\/5\n[^]*enter next.*$/);
  terminal.resize(100, 30);
  await expect.poll(visible).toMatch(/^release-wizard {3}✔ Detect[^]*enter next.*$/);
  expect(visible().match(/release-wizard/g)).toHaveLength(1);
});

test('e gives the terminal to the editor, and takes it back', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n' });
  repo.write({ '../editor': '#!/bin/sh\nprintf "Your notes: "; read -r line; echo "$line" > "$2"\n' });
  chmodSync(repo.path('../editor'), 0o755);
  repo.env.EDITOR = `${repo.path('../editor')} --wait`;
  const terminal = openTerminal(repo, ['minor']);
  await terminal.answer('● Preview', 'e');
  await terminal.answer('Your notes:', 'quite bright\r');
  await terminal.answer('● Preview', KEYS.right);
  await terminal.see('+ quite bright');
});

test('a commit is corrected, an entry reworded, a line taken in for good and the message edited', async () => {
  const repo = lantern({ 'CHANGELOG.md': '# Changelog\n', 'README.md': 'Get lantern 1.4.2\n' }).commit(
    `fix: ${'修复了一个很严重的问题'.repeat(9)}`,
  );
  const terminal = openTerminal(repo);
  await terminal.answer('❯ minor', `c${KEYS.left}`);
  await terminal.answer('lantern: 1.4.3', KEYS.enter + KEYS.enter);
  await terminal.answer('● Preview', `n${KEYS.end}r, at last${KEYS.enter}`);
  await terminal.see('add a dimmer, at last (');
  // A row that overflowed would leave an old header above the frame.
  expect(terminal.text().match(/release-wizard/g)).toHaveLength(1);
  await terminal.answer('enter done', `${KEYS.enter}/READ${KEYS.enter} `);
  await terminal.answer('taken in', 'a');
  await terminal.answer('❯ Always', KEYS.enter);
  await terminal.answer('taken in, always', KEYS.enter);
  // The line breaks of a paste are text. As keys they would start the release.
  await terminal.answer('● Confirm', `${KEYS.down}e\x1b[200~\r\rPasted\r\x1b[201~`);
  await terminal.answer(/The message of[^]*│ Pasted/, KEYS.enter);
  await terminal.answer(/│ Pasted\n[^]*enter release/, KEYS.enter);
  expect(await terminal.exited).toBe(0);
  expect([repo.git('log', '-1', '--format=%B'), repo.changed()]).toEqual([
    'chore(release): 1.4.3\n\nPasted',
    ['.releaserc.json', 'CHANGELOG.md', 'README.md', 'package.json'],
  ]);
});

test('a dirty tree and a branch that is behind are mended, and the command that is shown makes the same release', async () => {
  const repo = lantern();
  repo.addRemote().clone().commit('fix: theirs').git('push');
  repo.write({ 'dimmer.js': 'half done' });
  const terminal = openTerminal(repo);
  await terminal.answer('Press u', 'u');
  await terminal.answer('❯ Go ahead', KEYS.enter);
  await terminal.answer(/has nothing new[^]*enter preview anyway/, 'l');
  await terminal.answer('❯ Leave them out', KEYS.enter);
  await terminal.answer('❯ minor', '3');
  await terminal.answer('● Preview', KEYS.enter);
  await terminal.answer('● Confirm', `${KEYS.down.repeat(3)} ${KEYS.enter}`);
  expect(await terminal.exited).toBe(0);
  const made = repo.git('rev-parse', 'v2.0.0^{tree}');
  const [command] = /(?<=release-wizard )major.*--yes/.exec(terminal.text());
  await repo.run('undo', '--yes');
  await repo.run(...command.split(' '));
  expect([command, repo.git('rev-parse', 'v2.0.0^{tree}')]).toEqual(['major --no-push --allow-dirty --yes', made]);
});

test('after Ctrl-C during the push there is one piece of advice, and all that is printed is wrapped', async () => {
  const repo = lantern({ 'README.md': 'Get lantern 1.4.2\n' }).hook('pre-push', 'echo push""ing >&2; sleep 600');
  repo.git('init', '--bare', '../origin.git');
  repo.git('remote', 'add', 'origin', '../origin.git');
  const terminal = openTerminal(repo, ['minor']);
  await terminal.answer('● Preview', KEYS.enter);
  await terminal.answer('enter release', KEYS.enter);
  await terminal.answer('pushing', KEYS.ctrlC);
  expect(await terminal.exited).toBe(4);
  expect(terminal.text().match(/Run release-wizard \w+/g)).toEqual(['Run release-wizard resume']);
  const { active } = terminal.emulator.buffer;
  const rows = Array.from({ length: active.length }, (_, row) => active.getLine(row));
  expect([terminal.text(), rows.filter(({ isWrapped }) => isWrapped)]).toEqual([
    expect.stringContaining('Left alone'),
    [],
  ]);
});

test('NO_COLOR leaves no colour, and CI means that nobody is there', async () => {
  const repo = lantern();
  repo.env.NO_COLOR = '1';
  const plain = openTerminal(repo, ['minor']);
  await plain.answer('● Preview', 'q');
  await plain.exited;
  // eslint-disable-next-line no-control-regex
  expect(plain.raw()).not.toMatch(/\x1b\[[\d;]*m/);
  repo.env.CI = 'true';
  expect(await openTerminal(repo).exited).toBe(2);
});

test('undo asks before it acts', async () => {
  const repo = lantern();
  await repo.release();
  for (const [answer, code, tags] of [
    ['n', 130, 2],
    ['y', 0, 1],
  ] as const) {
    const terminal = openTerminal(repo, ['undo']);
    await terminal.answer(/Delete the tag v1\.5\.0[^]*Go ahead\?/, `${answer}\r`);
    expect([await terminal.exited, repo.tags().length]).toEqual([code, tags]);
  }
});

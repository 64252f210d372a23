// Real npm, against a stand-in registry on loopback that can hold uploads back.
import { describe, expect, test, vi } from 'vitest';
import { npmRegistry } from '../support/registries';
import { createRepo } from '../support/repo';
import { json } from '../support/sandbox';
import { KEYS, openTerminal } from '../support/terminal';
import { fakeTools, openLog, statuses } from '../support/tools';

async function oar(fields = {}, files = {}) {
  const registry = await npmRegistry();
  const repo = createRepo({
    'package.json': json({ name: 'oar', version: '1.0.0', ...fields }),
    '.gitignore': 'dist\n',
    ...files,
  });
  const remote = registry.login(repo.tag('v1.0.0')).addRemote();
  return { registry, repo, remote };
}
const logged = (...names: string[]) => Object.fromEntries(names.map((name) => [name, `echo ${name} >> "$LOG"`]));

describe('the rehearsal', () => {
  test('runs each script once, uploads what it packed, and shows what is new and gone', async () => {
    const scripts = logged('prepublishOnly', 'prepack', 'postpack', 'postpublish');
    const { registry, repo } = await oar({ name: '@boat/oar', files: ['*.js'], scripts }, { 'grip.js': '' });
    const log = openLog(repo);
    await repo.release('publish', '--access', 'public');
    repo.commit('feat: a blade', { 'blade.js': '', 'grip.js': null });
    const { stdout, stderr } = await repo.run('--publish', '--yes', '--otp', '246810', '--dist-tag', 'edge');
    expect(log()).toEqual([...Object.keys(scripts), ...Object.keys(scripts)]);
    expect(registry.uploads).toMatchObject([{ access: 'public' }, { version: '1.1.0', tag: 'edge', otp: '246810' }]);
    expect(stderr).toContain('  - grip.js\n  + blade.js\n    package.json\n');
    expect(stdout).toMatch(/@boat\/oar 1.1.0: 2 files, \d+ B. Since 1.0.0, new: blade.js; gone: grip.js./);
    expect(stderr).not.toMatch(/^[!›]/m);
    expect(repo.read('.git/release-wizard/last-release.jsonl')).not.toContain('246810');
  });

  test("is summed up on the wizard's last screen", async () => {
    const { repo } = await oar();
    const terminal = openTerminal(repo, ['minor', '--publish']);
    await terminal.answer('"version": "1.1.0"', KEYS.enter);
    await terminal.answer('Pack and verify oar 1.1.0', KEYS.enter);
    await terminal.see(/Released oar 1.1.0.\s+oar 1.1.0: 1 file, \d+ B./);
  });

  test('takes the release back if a script fails, with what that script changed', async () => {
    const { repo, remote } = await oar(
      { scripts: { prepublishOnly: 'echo more >> grip.js; false' } },
      { 'grip.js': '' },
    );
    const before = [repo.snapshot(), remote.refs()];
    const { code, json: report } = await repo.run('minor', '--publish', '--yes', '--json');
    expect([code, statuses(report).slice(3, 5)]).toEqual([1, ['rehearse failed', 'push pending']]);
    expect([repo.snapshot(), remote.refs()]).toEqual(before);
  });

  test('lets no unbuilt package out, with or without a tag', async () => {
    const { registry, repo, remote } = await oar({ main: 'dist/index.js', files: ['dist'] });
    expect((await repo.run('minor', '--publish', '--yes', '--json')).codes).toEqual(['entry-not-packed']);
    expect((await repo.run('publish', '--yes', '--json')).codes).toEqual(['entry-not-packed', 'unfinished']);
    expect([remote.tags(), registry.uploads]).toEqual([['v1.0.0'], []]);
  });
});

describe('an upload', () => {
  test('that the registry holds back is called staged, not published', async () => {
    const { registry, repo } = await oar();
    registry.mode = 'holds';
    expect((await repo.release('publish')).packages).toMatchObject([{ state: 'unlisted' }]);
    const { code, output } = await repo.run('publish', '--yes');
    expect([code, output]).toEqual([0, expect.stringContaining('oar 1.0.0 is staged, and not available yet')]);
    expect(output).not.toMatch(/Published oar|published already/);
  });

  test("is not done by a gateway's 200, or by a script's words", async () => {
    const prepublishOnly = '[ -z "$SAYS" ] || { echo "$SAYS" >&2; false; }';
    const { registry, repo } = await oar({ scripts: { prepublishOnly } });
    repo.env.RELEASE_WIZARD_PUBLISH_WITH = '{ "rehearse": false }';
    repo.env.SAYS = 'You cannot publish over the previously published versions: 1.0.0.';
    expect((await repo.run('publish', '--yes', '--json')).codes).toEqual(['command-failed', 'unfinished']);
    [repo.env.SAYS, registry.mode] = ['', 'gateway'];
    expect((await repo.run('publish', '--yes', '--json')).codes).toEqual(['not-arrived', 'unfinished']);
  });

  test('is refused before any write without a login, and a wrong one is named', async () => {
    const { registry, repo } = await oar();
    registry.login(repo, '');
    expect(await repo.run('minor', '--publish', '--yes', '--json')).toMatchObject({ code: 3, codes: ['no-login'] });
    registry.login(repo, 'an-expired-token');
    const { diagnostics } = (await repo.run('minor', '--publish', '--dry-run', '--json')).json;
    expect(diagnostics).toMatchObject([{ code: 'no-login', message: expect.stringContaining('does not accept') }]);
  });
});

test('after a kill, the next run puts back the placeholder and HEAD', async () => {
  const repo = createRepo({ 'package.json': json({ name: 'oar', version: '0.0.0-development' }) }).tag('v1.0.0');
  repo.commit('docs: later', { 'later.md': '' }).addRemote();
  const before = repo.snapshot();
  const log = fakeTools(repo, { npm: '[ "$1" = view ] || until [ -e "$HOME/go" ]; do /bin/sleep 0.05; done' });
  const { child, result } = repo.start('publish', '--yes');
  await vi.waitFor(() => expect(log()).toHaveLength(1), 100_000);
  child.kill('SIGKILL');
  await result;
  repo.write({ '../go': '' });
  expect([repo.status(), repo.exists('later.md')]).toEqual([expect.stringContaining('package.json'), false]);
  expect((await repo.run('publish', '--dry-run', '--json')).codes).toEqual(['unfinished']);
  await repo.release('publish');
  expect([log().length, repo.snapshot()]).toEqual([2, before]);
});

import { expect, test, vi } from 'vitest';
import { currentVersion, detect, execute, nextVersion, plan, ProblemError, release, schemes } from '../source';
import { createRepo, lantern } from './support/repo';
import { temporaryDir } from './support/sandbox';

const at = (repo, options = {}) => ({ cwd: repo.dir, env: repo.env, ...options });

test('the library detects, plans and executes without printing', async () => {
  const repo = lantern().configure({ hooks: { beforeBump: 'echo hello' } });
  const remote = repo.addRemote();
  const writes = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'write'));
  expect((await detect(at(repo))).packages).toMatchObject([
    { name: 'lantern', version: '1.4.2', lastTag: 'v1.4.2', sites: [{ path: 'package.json', line: 3 }] },
  ]);
  const before = repo.snapshot();
  const planned = JSON.parse(JSON.stringify(await plan(at(repo))));
  expect([planned.status, repo.snapshot()]).toEqual(['planned', before]);

  const heard = [];
  const listeners = {
    onOutput: (line) => heard.push(line),
    onStep: ({ name, status }) => heard.push(`${name} ${status}`),
  };
  expect(await execute(planned, { env: repo.env, ...listeners })).toMatchObject({
    status: 'released',
    releases: planned.releases,
  });
  expect(heard.slice(0, 3)).toEqual(['beforeBump running', 'hello', 'beforeBump done']);
  expect([remote.tags(), await nextVersion(at(repo))]).toEqual([['v1.4.2', 'v1.5.0'], undefined]);
  for (const write of writes) {
    expect(write).not.toHaveBeenCalled();
    write.mockRestore();
  }
});

test('a plan that is refused, stale or aborted changes nothing', async () => {
  const repo = lantern();
  expect((await release(at(repo, { bump: '1.0.0' }))).status).toBe('refused');
  expect((await release(at(repo, { signal: AbortSignal.abort() }))).problems).toMatchObject([{ code: 'cancelled' }]);
  const planned = await plan(at(repo));
  const before = repo.commit('fix: later').snapshot();
  expect((await execute(planned, at(repo))).status).toBe('refused');
  expect([repo.snapshot(), repo.tags()]).toEqual([before, ['v1.4.2']]);
});

test('a question that cannot be answered throws its problems', async () => {
  await expect(currentVersion({ cwd: temporaryDir() })).rejects.toBeInstanceOf(ProblemError);
});

test('a scheme can be passed in', async () => {
  const evenMinors = { ...schemes.semver, name: 'even', advance: ([major, minor]) => [major, minor + 2, 0] };
  const repo = createRepo({ VERSION: '1.4.0\n' }).tag('v1.4.0').commit('fix: seal lid');
  await release(at(repo, { scheme: evenMinors }));
  expect([repo.read('VERSION'), repo.tags()]).toEqual(['1.6.0\n', ['v1.4.0', 'v1.6.0']]);
});

test.each([{ psuh: false }, { push: 'no' }, { tagFormat: true }, 'push'])(
  'the config option %j is refused like a wrong file',
  async (config) => {
    const repo = lantern();
    const remote = repo.addRemote();
    const { status, problems } = await release(at(repo, { config }));
    expect([status, problems[0].code, remote.tags()]).toEqual(['refused', expect.stringMatching(/config/), ['v1.4.2']]);
  },
);

test('a plan is not executed on another branch, even at the same commit', async () => {
  const repo = lantern();
  const planned = await plan(at(repo));
  repo.git('switch', '--create', 'other');
  const before = repo.snapshot();
  expect([(await execute(planned, { env: repo.env })).status, repo.snapshot()]).toEqual(['refused', before]);
});

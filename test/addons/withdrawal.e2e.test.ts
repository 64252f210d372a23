import { expect, test } from 'vitest';
import { withPullRequests } from '../support/forge-pulls';
import { lantern } from '../support/repo';

test('undo says that a release pull request stays open, whether its run was killed or finished', async () => {
  const { repo, forge } = await withPullRequests(lantern());
  forge.fail(/^POST/, () => run.child.kill('SIGKILL'));
  const run = repo.start('--yes');
  await run.result;
  const { output } = await repo.run('undo', '--yes');
  expect(output).toMatch(/in this clone only[^]*release-wizard\/main stays on origin[^]*may be open/);

  await repo.release();
  expect((await repo.release('undo')).warnings).toEqual([
    `The pull request stays open, and merging it makes the release. Close it at ${forge.url}/pull/1`,
  ]);
});

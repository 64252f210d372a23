// Stored journals with steps that talk to a forge.
import { describe, expect, test } from 'vitest';
import { ForgeStandIn } from '../support/forge';
import { BRANCH, PullRequestStandIn } from '../support/forge-pulls';
import { fixtureOf, releasesSince } from './fixtures';
import { killedBeforeCommit } from './killed';

describe.each(releasesSince('859fa3e'))('%s', (release) => {
  async function killed(name: string) {
    const journal = fixtureOf(release, `journal-format-1-${name}.jsonl`);
    const state = killedBeforeCommit(journal);
    const forge = await new ForgeStandIn('github', state.remote).start();
    // The stand-in had another port then.
    state.repo.write({
      '.git/release-wizard/journal.jsonl': journal.replaceAll(/http:\/\/127\.0\.0\.1:\d+/g, forge.origin),
    });
    Object.assign(state.repo.env, forge.env);
    return { ...state, forge, pulls: new PullRequestStandIn(forge) };
  }

  test('resume opens the pull request, and leaves the checkout as it was', async () => {
    const { repo, remote, pulls, before } = await killed('pull-request');
    await repo.release('resume');
    expect(pulls.open).toMatchObject([{ title: 'chore(release): 1.5.0', body: expect.stringContaining('dimmer') }]);
    expect(remote.git('log', '-1', '--format=%B', BRANCH)).toContain('Release-Tag: v1.5.0');
    expect([repo.snapshot(), remote.tags()]).toEqual([{ ...before, refs: expect.any(String) }, ['v1.4.2']]);
  });

  test('resume moves the floating tags, and leaves a draft with its file', async () => {
    const { repo, remote, forge } = await killed('floating-draft');
    await repo.release('resume');
    expect(remote.git('tag', '--points-at', 'main').split('\n')).toEqual(['v1', 'v1.5', 'v1.5.0']);
    expect(forge.releases).toMatchObject([{ tag_name: 'v1.5.0', draft: true, files: [{ name: 'dimmer.js' }] }]);
  });

  test.each(['pull-request', 'floating-draft'])('undo takes %s back', async (name) => {
    const { repo, forge, before } = await killed(name);
    expect([(await repo.run('undo', '--yes')).code, repo.snapshot(), forge.writes]).toEqual([0, before, []]);
  });
});

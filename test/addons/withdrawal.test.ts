// What `undo` and `tag delete` do about all that a release has put on the remote and the forge.
import { describe, expect, test } from 'vitest';
import { addForge, FORGE_TYPES, type ForgeType } from '../support/forge';
import { lantern } from '../support/repo';

async function released(type: ForgeType, ...args: string[]) {
  const repo = lantern().tag('v1');
  const forge = await addForge(repo, type, { forgeRelease: true, floatingTags: ['major', 'minor'] });
  forge.hasImmutableReleases = false;
  const before = repo.git('show-ref', '--tags');
  await repo.release(...args);
  return { repo, forge, before };
}

describe('undo --delete-tag', () => {
  test.each(FORGE_TYPES)('deletes its own release on %s, and puts the floating tags back', async (type) => {
    const { repo, forge, before } = await released(type, '--attach', 'dimmer.js');
    expect((await repo.release('undo', '--delete-tag')).warnings).toEqual([]);
    expect(forge.releases).toEqual([]);
    expect([repo, forge.remote].map((each) => each.git('show-ref', '--tags'))).toEqual([before, before]);
  });

  test.each([
    ['notes', { body: 'Written by hand' }],
    ['files', { files: [{ id: 1, name: 'by-hand.zip', content: 'zip' }] }],
  ])("keeps and names a release with somebody else's %s", async (_, change) => {
    const { repo, forge } = await released('github');
    Object.assign(forge.releases[0], change);
    forge.remote.git('tag', '--force', 'v1', 'v1.4.2');
    expect((await repo.release('undo', '--delete-tag')).warnings).toEqual([
      `The GitHub release v1.5.0 stays. Edit or delete it at ${forge.url}/releases/tag/v1.5.0`,
      'v1 has been moved since, and stays where it is.',
    ]);
    expect([forge.releases.length, forge.remote.tags()]).toEqual([1, ['v1', 'v1.4.2']]);
  });

  test('names the release if the forge cannot be asked', async () => {
    const { repo, forge } = await released('gitea');
    repo.env.GITEA_TOKEN = 'expired';
    expect((await repo.release('undo', '--delete-tag')).warnings).toEqual([expect.stringContaining('v1.5.0 stays')]);
    expect(forge.remote.tags()).toEqual(['v1', 'v1.4.2']);
  });

  test('is neither offered nor begun for an immutable release', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'github', { forgeRelease: true });
    expect((await repo.run('--yes')).output).not.toContain('--delete-tag');
    expect((await repo.run('undo', '--yes')).output).not.toContain('--delete-tag');
    const before = [repo.snapshot(), forge.remote.refs()];
    const { code, codes } = await repo.run('undo', '--revert', '--delete-tag', '--yes', '--json');
    expect([code, codes]).toEqual([3, ['immutable-release']]);
    expect([repo.snapshot(), forge.remote.refs()]).toEqual(before);
  });
});

test('undo --revert names all that stays, in a dry run too', async () => {
  const { repo } = await released('gitlab');
  const stays = [/^The GitLab release v1.5.0 stays/, /^The tag v1 stays on v1.5.0/, /^The tag v1.5 stays/];
  for (const more of [['--dry-run'], []])
    expect((await repo.release('undo', '--revert', ...more)).warnings).toEqual(
      stays.map((text) => expect.stringMatching(text)),
    );
});

test('tag delete --remote names the release and the floating tags that it leaves', async () => {
  const { repo } = await released('github');
  const { stderr } = await repo.run('tag', 'delete', 'v1.5.0', '--remote', '--yes');
  expect(stderr).toMatch(/release v1.5.0 stays[^]*tag v1 still points at[^]*tag v1.5 still points at/);
});

import { describe, expect, test } from 'vitest';
import { addForge, FORGE_TYPES } from '../support/forge';
import { lantern } from '../support/repo';
import { listen } from '../support/server';

const BUILT = { 'dist/lantern 1.5.0.zip': 'zip', 'dist/sums.txt': 'sums', 'dist/a.map': 'map', 'dist/.gitignore': '*' };
const GLOBS = ['dist/*', '!dist/*.map'];
const ATTACHED = [
  { name: 'lantern.1.5.0.zip', content: 'zip' },
  { name: 'sums.txt', content: 'sums' },
];

describe('files of a forge release', () => {
  test.each(FORGE_TYPES)('are all there, once, when %s shows the release, although answers are lost', async (type) => {
    const repo = lantern();
    const forge = await addForge(repo, type);
    repo.write(BUILT);
    forge.fail(/^POST \/releases$/, 'lost');
    forge.fail(/^(POST .*assets|PUT .*)$/, type === 'gitlab' ? [502] : 'lost');
    const args = GLOBS.flatMap((glob) => ['--attach', glob]);
    const { code, stderr } = await repo.run(...args, '--yes', '--json');
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/Trying again to (attach|store)[^]*Uploading sums.txt \(4 B\)/),
    ]);
    expect(forge.releases).toMatchObject([{ tag_name: 'v1.5.0', files: ATTACHED }]);
    expect(forge.releases[0].draft).toBeFalsy();

    expect((await repo.release('publish', ...args)).status).toBe('nothing-to-do');
    forge.hasImmutableReleases = false;
    repo.write({ 'dist/more.txt': 'more', 'dist/sums.txt': 'built again' });
    await repo.release('publish', ...args);
    expect(forge.releases).toMatchObject([{ files: [...ATTACHED, { name: 'more.txt', content: 'more' }] }]);
  });

  test('stay in a draft after a failure, which another clone finds on a later page, mends and publishes', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'github');
    repo.configure({ forgeRelease: true, forge: { url: forge.url, files: GLOBS } }).write(BUILT);
    forge.fail(/^POST .*assets$/, [403, {}]);
    expect((await repo.run('--yes')).code).toBe(4);
    const [draft] = forge.releases;
    expect(draft).toMatchObject({ draft: true, files: [] });
    draft.files.push(
      { id: 1, name: 'lantern.1.5.0.zip', content: 'old' },
      { id: 2, name: 'sums.txt', content: 'sums', state: 'open' },
    );
    forge.releases.push(...[3, 4, 5].map((id) => ({ id, tag_name: `v${id}.0.0`, files: [] })));
    forge.remote.git('tag', 'v2.0.0', 'main');

    const job = forge.remote.clone('--no-tags');
    job.git('fetch', 'origin', 'tag', 'v1.5.0', 'tag', 'v1.4.2', '--no-tags');
    job.write(BUILT);
    await job.release('publish');
    expect(draft).toMatchObject({ draft: false, make_latest: 'false', files: ATTACHED });
    expect([forge.releases.length, draft.files[1].state]).toEqual([4, undefined]);
  });

  test('are checked before the tag, unless a hook may build them', async () => {
    const repo = lantern();
    const forge = await addForge(repo, 'github');
    repo.write({ 'a/x.zip': 'a', 'b/x.zip': '' });
    const refused = await repo.run('--attach', '*/x.zip', '--attach', 'x-${version}', '--yes', '--json');
    expect([refused.code, refused.codes]).toEqual([3, ['no-files', 'same-file-name', 'empty-file']]);

    repo.configure({
      forge: { url: forge.url },
      hooks: { afterBump: 'head -c 3000000 /dev/zero > x-$RELEASE_VERSION' },
    });
    await repo.release('--attach', 'x-${version}');
    expect(forge.releases[0].files.map(({ name, content }) => [name, content.length])).toEqual([['x-1.5.0', 3e6]]);
  });

  test('are not sent, with the token, to another host that the forge names', async () => {
    const heard = [];
    const elsewhere = await listen((request, response) => void (heard.push(request.url), response.end()));
    const repo = lantern();
    const forge = await addForge(repo, 'github');
    forge.fail(/^POST/, [201, { id: 1, tag_name: 'v1.5.0', draft: true, upload_url: `${elsewhere}/assets{?name}` }]);
    expect([(await repo.run('--attach', 'dimmer.js', '--yes', '--json')).codes[0], heard]).toEqual([
      'forge-refused',
      [],
    ]);
  });
});

test('a draft stays one until it is asked for, and GitLab has none', async () => {
  const repo = lantern();
  const forge = await addForge(repo, 'gitea');
  expect((await repo.release('--draft')).warnings[0]).toContain('is a draft');
  expect((await repo.release('publish', '--draft')).status).toBe('nothing-to-do');
  await repo.release('publish', '--no-draft');
  expect(forge.releases).toMatchObject([{ draft: false }]);
  repo.configure({ forge: { type: 'gitlab', url: forge.url, draft: true } });
  expect((await repo.run('patch', '--forge-release', '--yes', '--json')).codes).toEqual(['no-drafts']);
});

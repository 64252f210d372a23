// What only a real Gitea can judge: its queue, what a deleted tag does to a release, and how it renders notes.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { withoutMentions } from '../../source/addons/forge/markdown';
import { useBuiltProgram } from '../support/cli';
import { lantern } from '../support/repo';
import { startGitea } from './cycle/gitea';

let gitea: Awaited<ReturnType<typeof startGitea>>;

useBuiltProgram();
beforeAll(async () => (gitea = await startGitea()).stop);

test(
  'a draft stays one, and a withdrawn version leaves nothing for its next release',
  { timeout: 600_000 },
  async () => {
    await gitea.api('POST', '/user/repos', { name: 'lantern' });
    const repo = lantern({ '.gitignore': 'out\n' });
    Object.assign(repo.env, { GITEA_SERVER_URL: gitea.url, GITEA_TOKEN: gitea.token });
    repo.git('config', 'http.extraheader', `Authorization: token ${gitea.token}`);
    repo.git('remote', 'add', 'origin', `${gitea.url}/tester/lantern.git`);
    repo.git('push', '--set-upstream', '--tags', 'origin', 'main');
    // Its queue takes up to two seconds to wake.
    const releases = () => sleep(3000).then(() => gitea.api('GET', '/repos/tester/lantern/releases'));

    for (const size of [1, 2, 3]) {
      repo.write({ 'out/a.bin': 'x'.repeat(size) });
      await repo.release('1.5.0', '--draft', '--attach', 'out/*');
      expect(await releases()).toMatchObject([{ tag_name: 'v1.5.0', draft: true, assets: [{ size }] }]);
      await repo.release('publish', '--no-draft');
      await repo.release('undo', '--revert', '--delete-tag');
      expect(await releases()).toEqual([]);
    }
  },
);

test.each([
  'thanks @tester (@tester) `@tester`',
  '@tester https://example.com/?q=@tester [@tester](https://example.com/@tester)',
  '~~~\n@tester\n```\n@tester\n~~~\n\n@tester',
  '- item\n\n  ```\n  @tester\n  ```\n\n    @tester\n\n      @tester',
  '> ```\n> @tester\n\n@tester',
  '- a lone ` @tester\n- another ` @tester',
  '| a | b |\n| - | - |\n| @tester | `@tester` |',
])('%j renders the same but for its mentions', async (notes) => {
  const render = async (Text: string) => {
    const answer = await fetch(`${gitea.url}/api/v1/markdown`, {
      method: 'POST',
      headers: { authorization: `token ${gitea.token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ Text, Mode: 'comment' }),
    });
    return answer.text();
  };
  const mention = /<a href="[^"]*\/tester"[^>]*>@tester<\/a>/g;
  const [before, after] = await Promise.all([notes, withoutMentions(notes)].map(render));
  expect(before).toMatch(mention);
  expect(after).toBe(before.replace(mention, '@\u200btester'));
});

// Whole release cycles through the built program, each job in a fresh clone, with real npm, Verdaccio and the forge stand-ins.
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { useBuiltProgram } from '../support/cli';
import { FORGE_TYPES } from '../support/forge';
import { MERGES, withPullRequests } from '../support/forge-pulls';
import { createRepo } from '../support/repo';
import { json } from '../support/sandbox';
import { startVerdaccio } from '../support/verdaccio';

let registry: string;
let token: string;

useBuiltProgram();
beforeAll(async () => {
  const verdaccio = await startVerdaccio();
  ({ registry, token } = verdaccio);
  return verdaccio.stop;
});

async function publishedFiles(name: string, version: string) {
  const tarball = await (await fetch(`${registry}${name}/-/${name}-${version}.tgz`)).arrayBuffer();
  return execFileSync('tar', ['-tz'], { input: Buffer.from(tarball), encoding: 'utf8' });
}

test.each(FORGE_TYPES)(
  'on %s, a merge, a squash and a rebase are each tagged and published',
  { timeout: 900_000 },
  async (type) => {
    const name = `lantern-${type}`;
    const files = {
      'package.json': json({ name, version: '1.0.0' }),
      'CHANGELOG.md': '# Changelog\n',
      '.gitignore': 'out\n',
    };
    const { repo, remote, forge, pulls } = await withPullRequests(createRepo(files).tag('v1.0.0'), type, {
      pullRequest: false,
    });
    repo.configure({ forge: { url: forge.url, files: ['out/*.bin'] } });
    repo.write({ '../.npmrc': `${registry.replace('http:', '')}:_authToken=\${NPM_TOKEN}\n` });
    const env = {
      ...repo.env,
      CI: 'true',
      npm_config_registry: registry,
      npm_config_update_notifier: 'false',
      NPM_TOKEN: token,
    };
    const push = (message: string, path: string) => repo.commit(message, { [path]: '' }).git('push');
    const job = () => {
      const clone = Object.assign(remote.clone(), { env });
      clone.write({ 'out/lantern.bin': 'built' });
      return clone.release('--pull-request', '--publish', '--forge-release');
    };

    for (const [index, how] of MERGES.entries()) {
      const [version, tag] = [`1.${index + 1}.0`, `v1.${index + 1}.0`];
      push(`fix: mend before the ${how}`, `${how}-fix.js`);
      await job();
      push(`feat: add before the ${how}`, `${how}-feature.js`);
      expect((await job()).pullRequest.action).toBe('updated');
      expect(pulls.open).toMatchObject([{ title: `chore(release): ${version}` }]);

      const merged = pulls.merge(how, { deletesBranch: how !== 'squash' });
      repo.git('pull');
      // The rebase's job runs at the merge. The others run only after a later commit.
      if (how !== 'rebase') push(`fix: follow the ${how}`, `${how}-later.js`);
      expect((await job()).status).toBe('released');
      expect(remote.git('rev-parse', `${tag}^{commit}`)).toBe(merged);
      const published = await publishedFiles(name, version);
      expect([published.includes(`${how}-feature.js`), published.includes(`${how}-later.js`)]).toEqual([true, false]);
      expect(forge.releases.at(-1)).toMatchObject({
        tag_name: tag,
        files: [{ name: 'lantern.bin', content: 'built' }],
      });
      expect(pulls.open).toHaveLength(how === 'rebase' ? 0 : 1);

      const before = [remote.refs(), forge.writes];
      expect((await job()).status).toBe(how === 'rebase' ? 'nothing-to-release' : 'proposed');
      expect([remote.refs(), forge.writes]).toEqual(before);
    }
    expect([pulls.all.length, forge.releases.length]).toEqual([3, 3]);
  },
);

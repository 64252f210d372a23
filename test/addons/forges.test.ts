// The forges here are servers on loopback that answer as their APIs are documented to.
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { findForge } from '../../source/addons/forge/find-forge';
import { apiLogin } from '../../source/git/tokens';
import { lantern } from '../support/repo';
import { listen } from '../support/server';

const TOKEN = 'token-0123456789';
const FORGES = {
  github: {
    variables: ['GITHUB_SERVER_URL', 'GITHUB_TOKEN'],
    path: '/api/v3/repos/lamps/lantern/releases',
    taken: [
      422,
      { message: 'Validation Failed', errors: [{ resource: 'Release', code: 'already_exists', field: 'tag_name' }] },
    ],
    fields: { body: expect.stringContaining('add a dimmer'), prerelease: true },
  },
  gitlab: {
    variables: ['CI_SERVER_URL', 'GITLAB_TOKEN'],
    path: '/api/v4/projects/lamps%2Flantern/releases',
    taken: [409, { message: 'Release already exists' }],
    fields: { description: expect.stringContaining('add a dimmer') },
  },
  gitea: {
    variables: ['GITEA_SERVER_URL', 'GITEA_TOKEN'],
    path: '/api/v1/repos/lamps/lantern/releases',
    taken: [409, { message: 'Release already exists' }],
    fields: { body: expect.stringContaining('add a dimmer'), prerelease: true },
  },
} as const;

type Answer = [status: number, body: object, headers?: Record<string, string>];

/** `answers` come before the forge's own. `lost` creates the release and never says so. */
async function onForge(type: keyof typeof FORGES, answers: (Answer | 'lost')[] = []) {
  const { variables, path, taken } = FORGES[type];
  const [releases, requests] = [[], []];
  const origin = await listen(async (request, response) => {
    const release = JSON.parse((await text(request)) || '{}');
    requests.push(request.url);
    const send = (status: number, body: object, headers = {}) =>
      void response.writeHead(status, headers).end(JSON.stringify(body));
    const planned = answers.shift();
    if (Array.isArray(planned)) return send(...planned);
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return send(401, { message: 'Bad credentials' });
    const asked = releases.find(({ tag_name }) => request.url.endsWith(`/${tag_name}`));
    if (asked) return send(200, asked);
    if (request.method !== 'POST' || !request.url.startsWith(path)) return send(404, { message: 'Not Found' });
    if (releases.some(({ tag_name }) => tag_name === release.tag_name)) return send(taken[0], taken[1]);
    releases.push(release);
    if (!planned) send(201, { id: releases.length, ...release });
  });
  const repo = lantern().configure({ forge: { url: `${origin}/lamps/lantern` }, networkTimeout: 3 });
  repo.addRemote();
  Object.assign(repo.env, { [variables[0]]: origin, [variables[1]]: TOKEN });
  return { repo, origin, releases, requests };
}

describe('--forge-release', () => {
  test.each(['github', 'gitlab', 'gitea'] as const)(
    'creates a release on %s, and leaves one that exists',
    async (type) => {
      const { repo, releases, origin } = await onForge(type);
      const { warnings } = await repo.release('--preid', 'rc', '--forge-release');
      expect(releases).toEqual([{ tag_name: 'v1.5.0-rc.0', name: 'v1.5.0-rc.0', ...FORGES[type].fields }]);
      expect(warnings[0]).toMatch(new RegExp(`is at ${origin}/lamps/lantern/(-/releases|releases/tag)/v1.5.0-rc.0$`));
      releases.push({ tag_name: 'v1.5.0' });
      expect((await repo.release('release', '--forge-release')).warnings[0]).toContain('exists already');
      expect(releases).toHaveLength(2);
    },
  );

  test('waits for a short rate limit, and a lost answer, and stops for a long limit or a bad token', async () => {
    const reset = String(Math.floor(Date.now() / 1000) + 3000);
    const { repo, releases } = await onForge('github', [
      [403, { message: 'You have exceeded a secondary rate limit' }, { 'retry-after': '1' }],
      [403, { message: 'API rate limit exceeded' }, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset }],
      [401, { message: `Bad credentials ${TOKEN}` }],
      'lost',
    ]);
    const first = await repo.run('--forge-release', '--yes', '--json');
    expect([first.code, first.codes[0]]).toEqual([4, 'rate-limited']);
    expect(first.stderr).toMatch(/Waiting 1 second[^]*Try again in (49|50) minutes/);
    const second = await repo.run('resume', '--yes', '--json');
    expect(second.json.problems[0]).toMatchObject({
      code: 'forge-refused',
      fix: expect.stringContaining('GITHUB_TOKEN'),
    });
    expect(second.output + repo.read('.git/release-wizard/journal.jsonl')).not.toContain(TOKEN);
    const third = await repo.run('resume', '--yes');
    expect([third.code, third.stderr]).toEqual([0, expect.stringMatching(/Trying again to create[^]*v1.5.0 is at/)]);
    expect(releases).toHaveLength(1);
  });

  test('follows a redirect within the host, and none to another', async () => {
    const heard = [];
    const elsewhere = await listen((request, response) => void (heard.push(request.url), response.end()));
    const { repo, releases } = await onForge('gitea', [
      [307, {}, { location: `${elsewhere}/releases` }],
      [307, {}, { location: `${FORGES.gitea.path}?moved` }],
    ]);
    expect((await repo.run('--forge-release', '--yes')).stderr).toContain(`a redirect to ${elsewhere}`);
    await repo.release('resume');
    expect([heard, releases.length]).toEqual([[], 1]);
  });

  test('prints a prefilled link, and sends nothing, without a token for that host', async () => {
    const { repo, origin, requests } = await onForge('github');
    delete repo.env.GITHUB_SERVER_URL;
    expect(await repo.run('--forge-release', '--yes', '--json')).toMatchObject({ code: 3, codes: ['unknown-forge'] });
    repo.configure({ forgeRelease: true, forge: { type: 'github', url: `${origin}/lamps/lantern` } });
    const { warnings, releases } = await repo.release();
    const link = new URL(warnings[0].split('\n')[1]);
    expect(link.origin + link.pathname).toBe(`${origin}/lamps/lantern/releases/new`);
    expect(Object.fromEntries(link.searchParams)).toEqual({ tag: 'v1.5.0', title: 'v1.5.0', body: releases[0].notes });
    expect(requests).toEqual([]);
  });
});

test.each([
  ['git@github.com:a/b.git', {}, 'https://api.github.com/repos/a/b/releases'],
  ['ssh://git@ssh.github.com:443/a/b', {}, 'https://api.github.com/repos/a/b/releases'],
  ['https://code.example/a/b.git', { GH_HOST: 'code.example' }, 'https://code.example/api/v3/repos/a/b/releases'],
  ['https://gitlab.com/a/b/c.git/', {}, 'https://gitlab.com/api/v4/projects/a%2Fb%2Fc/releases'],
  [
    'git@code.example:a/b.git',
    { CI_SERVER_URL: 'https://code.example:8443/lab' },
    'https://code.example:8443/lab/api/v4/projects/a%2Fb/releases',
  ],
  ['https://gitea.example/tea/a/b', {}, 'https://gitea.example/tea/api/v1/repos/a/b/releases'],
  ['https://codeberg.org/a/b.git', {}, 'https://codeberg.org/api/v1/repos/a/b/releases'],
  ['https://code.example/a/b.git', {}, undefined],
  ['/srv/github.com/a/b.git', {}, undefined],
])('the API of %s is found', (remote, env, url) => expect(findForge(remote, env)?.releasesUrl).toBe(url));

test('a token is given only for its own host', () => {
  const env = { GITHUB_TOKEN: 'hub', CI_JOB_TOKEN: 'job', CI_SERVER_URL: 'https://code.example' };
  expect(apiLogin('https://github.com/a/b', env)).toEqual({ authorization: 'Bearer hub' });
  expect(apiLogin('https://code.example/a/b', env)).toEqual({ 'job-token': 'job' });
  for (const url of ['https://github.example/a/b', 'http://github.com/a/b', 'https://code.example:8443/a/b'])
    expect(apiLogin(url, env)).toBeUndefined();
});

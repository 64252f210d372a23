import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { isInstalled } from '../../source/support/programs';
import { actionlint } from '../support/action';
import { boatyard } from '../support/monorepo';
import { createRepo, lantern, type Repo } from '../support/repo';
import { json } from '../support/sandbox';

async function written(repo: Repo, ...args: string[]) {
  const { files, todo } = await repo.release('init', '--ci', ...args);
  const [{ path }] = files;
  return { path, todo, text: repo.read(path), data: parse(repo.read(path)) };
}
const commandsOf = ({ jobs }) => jobs.release.steps.flatMap(({ run }) => run ?? []);

test('shows the diff first, writes only after a yes, and replaces a workflow only with --force', async () => {
  const repo = lantern();
  const [shown, unasked] = [await repo.run('init', '--ci', 'github', '-n'), await repo.run('init', '--ci', 'github')];
  expect([shown.code, unasked.code, repo.status()]).toEqual([0, 2, '']);
  expect(shown.stdout).toMatch(/\+\+\+ b\/\.github\/workflows\/release\.yml[^]*Replace YOUR_ORG/);
  await written(repo, 'github');
  expect([repo.status(), (await repo.release('init', '--ci', 'github')).files]).toEqual(['?? .github/', []]);

  const from = ['github', '--from', 'lamps/release-wizard@v1'];
  expect((await repo.run('init', '--yes', '--json', '--ci', ...from)).codes).toEqual(['file-exists']);
  const { text, todo } = await written(repo, ...from, '--force');
  expect([text.includes('- uses: lamps/release-wizard@v1\n'), todo.join().includes('YOUR_ORG')]).toEqual([true, false]);
});

test.each([
  ['git@github.com:lamps/lantern.git', {}, '.github/workflows/release.yml'],
  ['https://gitlab.example.com/lamps/lantern.git', {}, '.gitlab-ci.yml'],
  ['https://gitea.example.com/lamps/lantern.git', {}, '.gitea/workflows/release.yml'],
  ['https://codeberg.org/lamps/lantern.git', {}, '.forgejo/workflows/release.yml'],
  // A new .gitea/workflows would switch these off.
  [
    'https://gitea.example.com/lamps/lantern.git',
    { '.github/workflows/test.yml': '' },
    '.github/workflows/release.yml',
  ],
])('with the remote %s and %j, it writes %s', async (url, files, path) => {
  const repo = lantern(files);
  // It is only read, and never asked.
  repo.git('remote', 'add', 'origin', url);
  expect((await written(repo)).path).toBe(path);
});

test.each([
  [['--ci'], 'unknown-forge'],
  [['--from', 'a/b@c'], 'bad-usage'],
  [['--ci', 'github', '--from', 'a/b'], 'bad-usage'],
  [['--ci', 'gitlab', '--from', 'https://me:secret@example.com/a/b@c'], 'bad-usage'],
])('%j is refused', async (args, code) => {
  expect((await lantern().run('init', '--yes', '--json', ...args)).codes).toEqual([code]);
});

const npmPackage = (rest = {}) => ({ 'package.json': json({ name: 'lantern', version: '1.0.0', ...rest }) });
const PROJECTS: [name: string, files: Record<string, string>, build: RegExp, isPublished: boolean][] = [
  ['npm', { ...npmPackage(), 'package-lock.json': '{}' }, /npm ci\nnpm run build --if-present$/m, true],
  ['a private app with no lock', npmPackage({ private: true }), /npm install --no-package-lock\nnpm run build/, false],
  [
    'pnpm',
    { ...npmPackage(), 'pnpm-lock.yaml': 'lockfileVersion: 9' },
    /pnpm install --frozen-lockfile\npnpm .* build/,
    true,
  ],
  ['Yarn 4', { ...npmPackage({ packageManager: 'yarn@4.5.0' }), 'yarn.lock': '' }, /--immutable\nyarn .* build/, true],
  ['Cargo', { 'Cargo.toml': '[package]\nname = "keel"\nversion = "1.0.0"\n' }, /crates-io-auth|rustup/, true],
  ['Python', { 'pyproject.toml': '[project]\nname = "sail"\nversion = "1.0.0"\n' }, /setup-uv|install uv/, true],
  ['Go', { 'go.mod': 'module example.com/lamp\n' }, /go build/, false],
];

describe.each(PROJECTS)('for %s', (_, files, build, isPublished) => {
  test('each forge gets the build before the release, and a way to log in', async () => {
    const repo = createRepo(files);
    for (const forge of ['forgejo', 'gitea', 'github']) {
      const { text, data } = await written(repo, forge);
      const { steps } = data.jobs.release;
      expect(
        steps
          .slice(0, -1)
          .map(({ run, uses }) => run ?? uses)
          .join('\n'),
      ).toMatch(build);
      expect(steps.at(-1).with).toEqual({
        'pull-request': true,
        'forge-release': true,
        publish: isPublished || undefined,
      });
      expect(/id-token: write|secrets\./.test(text)).toBe(isPublished);
      if (isInstalled('actionlint', '.', process.env)) expect(actionlint(text)).toBe('');
    }
    const { script } = (await written(repo, 'gitlab')).data['release-wizard'];
    expect(script.slice(3, -1).join('\n')).toMatch(build);
    expect(script.at(-1)).toContain(`cli.js --yes --pull-request${isPublished ? ' --publish' : ''} --forge-release`);
  });
});

test("a monorepo releases what has changed, from the config's branches, with each of its tools", async () => {
  const repo = boatyard().configure({ branches: ['main', 'release/*'], pullRequest: false });
  const { data } = await written(repo, 'github');
  expect([data.on.push.branches, data.permissions, data.jobs.release.steps.at(-1).with]).toEqual([
    ['main', 'release/*'],
    { contents: 'write', 'id-token': 'write' },
    { changed: true, publish: true, 'forge-release': true },
  ]);
  expect(commandsOf(data)).toEqual(['npm ci', 'npm run build --if-present --workspaces --include-workspace-root']);
  expect((await written(repo, 'gitlab')).data['release-wizard'].rules).toEqual([
    { if: '$CI_COMMIT_BRANCH == "main"' },
    { if: '$CI_COMMIT_BRANCH =~ /^release\\/.*$/' },
  ]);
});

test('the job may do what the config asks of the forge', async () => {
  const repo = lantern().configure({ releaseComments: true, policy: { passingChecks: true } });
  expect((await written(repo, 'github')).data.permissions).toMatchObject({
    issues: 'write',
    checks: 'read',
    statuses: 'read',
    actions: 'read',
  });
});

test('from a topic branch the job is still for the default one, and an unknown build is named', async () => {
  const repo = createRepo({ 'pubspec.yaml': 'name: lamp\nversion: 1.0.0\n' });
  repo.git('switch', '--create', 'add-ci');
  const { data, todo } = await written(repo, 'github');
  expect([data.on.push.branches, todo]).toEqual([
    ['main'],
    expect.arrayContaining([expect.stringMatching(/^No build is known for Dart/)]),
  ]);
});

test('on GitLab the job is added to the file, in its last stage, once', async () => {
  const old = '# Ours\r\nstages: [check, ship, .post]\r\nlint:\r\n  stage: check\r\n  script: [make]';
  const repo = lantern({ '.gitlab-ci.yml': old });
  const { text, data } = await written(repo);
  expect([text.startsWith(old), /[^\r]\n/.test(text), data['release-wizard'].stage]).toEqual([true, false, 'ship']);
  expect((await repo.release('init', '--ci')).files).toEqual([]);
  expect((await repo.run('init', '--ci', '--from', 'a/b@c', '--yes', '--json')).codes).toEqual(['file-exists']);
});

test.each(['stages: [build, test]\nunit:\n  script: [make]', 'pages:\n  stage: deploy\n  script: [make]'])(
  'on GitLab the job does not share the last stage, whose jobs it would not wait for: %j',
  async (old) => {
    expect((await written(lantern({ '.gitlab-ci.yml': old }))).data['release-wizard'].stage).toBe('.post');
  },
);

test('a registry that the job does not log in to is named', async () => {
  const manifest = { name: 'lantern', version: '1.4.2', publishConfig: { registry: 'http://127.0.0.1:9/' } };
  const { todo } = await written(lantern({ 'package.json': json(manifest) }), 'gitea');
  expect(todo).toContainEqual(expect.stringContaining('no login for http://127.0.0.1:9/'));
});

test("branches that cannot start a job, and the old tool's workflow, are named", async () => {
  const repo = createRepo({
    'package.json': json({ name: 'oar', version: '1.0.0' }),
    '.releaserc': json({ branches: ['main', '+([0-9]).x'] }),
    '.github/workflows/old.yml': 'jobs:\n  a:\n    steps:\n      - run: npx semantic-release\n',
  });
  expect((await written(repo, 'github')).todo.slice(-2)).toEqual([
    expect.stringContaining('the pattern +([0-9]).x'),
    expect.stringContaining('old.yml uses semantic-release'),
  ]);
});

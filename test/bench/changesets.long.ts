// `npm run changesets`: compares the versions, the pins and the changelogs with those of the real `changeset version`, on generated workspaces.
// It installs Changesets from npm. CHANGESETS names its version (default 2), and WORKSPACES how many are made (default 60).
import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createRepo } from '../support/repo';
import { json } from '../support/sandbox';

const VERSION = process.env.CHANGESETS ?? '2';
const home = mkdtempSync(join(tmpdir(), 'changesets-'));
const NAMES = ['anchor', 'boom', 'cleat', 'deck', 'eye', 'flag'];

beforeAll(
  () =>
    void execFileSync('npm', ['install', '--prefix', home, '--ignore-scripts', `@changesets/cli@${VERSION}`], {
      stdio: 'pipe',
    }),
);

function generate(seed: number) {
  let state = seed * 7919 + 13;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)];
  const versions = Object.fromEntries(NAMES.map((name) => [name, pick(['0.3.1', '1.0.0', '1.4.2', '2.1.0'])]));
  // Only the last may be ignored or private, since nothing depends on it.
  const last = pick(['public', 'ignored', 'private']);
  const manifests = NAMES.map((name, index) => {
    const needs = () =>
      NAMES.slice(0, index)
        .filter(() => random() < 0.25)
        .map((other) => [
          other,
          pick(['^', '~', '', 'workspace:^', 'workspace:*']).replace(/^[~^]?$/, `$&${versions[other]}`),
        ]);
    const [dependencies, devDependencies] = [Object.fromEntries(needs()), Object.fromEntries(needs())];
    return {
      name,
      version: versions[name],
      private: (name === 'flag' && last === 'private') || undefined,
      dependencies,
      devDependencies,
    };
  });
  const config = {
    fixed: pick([[], [['anchor', 'deck']]]),
    linked: pick([[], [['boom', 'cleat', 'eye']]]),
    ignore: last === 'ignored' ? ['flag'] : [],
    updateInternalDependencies: pick(['patch', 'minor']),
  };
  const changes = [1, 2].map((number) => [
    `.changeset/change-${number}.md`,
    `---\n"${pick(NAMES.slice(0, -1))}": ${pick(['patch', 'minor', 'major'])}\n---\n\nChange ${number}.\n`,
  ]);
  const repo = createRepo({
    'package.json': json({
      name: 'yard',
      private: true,
      workspaces: ['packages/*'],
      devDependencies: { '@changesets/cli': `^${VERSION}` },
    }),
    'pnpm-workspace.yaml': 'packages: [packages/*]\n',
    '.changeset/config.json': json(config),
    ...Object.fromEntries(manifests.map((manifest) => [`packages/${manifest.name}/package.json`, json(manifest)])),
  });
  for (const { name, version } of manifests.filter((manifest) => !manifest.private)) repo.tag(`${name}@${version}`);
  const pre = random() < 0.25 && {
    '.changeset/pre.json': json({ mode: 'pre', tag: 'beta', initialVersions: versions, changesets: [] }),
  };
  const lagging = [...config.fixed, ...config.linked].flatMap((group) =>
    group.filter((name) => group.some((other) => versions[other] > versions[name])),
  );
  return {
    versions,
    needsLagging: manifests.some(({ dependencies }) => lagging.some((name) => dependencies[name] === 'workspace:^')),
    repo: repo.commit('Record the changes', { ...Object.fromEntries(changes), ...pre }),
    story: JSON.stringify({ manifests, config, changes, pre }),
  };
}

test.for(Array.from({ length: Number(process.env.WORKSPACES ?? 60) }, (_, index) => index + 1))(
  'workspace %i gets the same manifests and changelogs',
  async (seed, { skip }) => {
    const { repo, story, needsLagging, versions } = generate(seed);
    // Changesets 2 fills in `workspace:^` with the group's highest version, and so misses that the range is left.
    skip(VERSION === '2' && needsLagging);
    const theirs = repo.clone();
    execFileSync(join(home, 'node_modules/.bin/changeset'), ['version'], {
      cwd: theirs.dir,
      env: repo.env,
      stdio: 'pipe',
    });
    await repo.release();
    const versionsIn = (checkout) =>
      NAMES.map((name) => JSON.parse(checkout.read(`packages/${name}/package.json`)).version).join(' ');
    expect(versionsIn(repo), story).toBe(versionsIn(theirs));
    const filesIn = (checkout) =>
      Object.fromEntries(
        NAMES.flatMap((name) => [`packages/${name}/package.json`, `packages/${name}/CHANGELOG.md`])
          .filter((path) => checkout.exists(path))
          .map((path) => [path, checkout.read(path)]),
      );
    // Changesets also lists a package that only had a development pin moved, at the version that it had before.
    const unchanged = NAMES.map((name) => `  - ${name}@${versions[name]}\n`);
    const expected = Object.entries(filesIn(theirs)).map(([path, text]) => [
      path,
      unchanged.reduce((rest, line) => rest.replace(line, ''), text),
    ]);
    expect(filesIn(repo), story).toEqual(Object.fromEntries(expected));
  },
);

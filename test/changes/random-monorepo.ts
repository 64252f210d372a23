// Plays a random history of a monorepo, and compares each release with a model of what each package is due.
import { expect } from 'vitest';
import { switchTo } from '../support/branches';
import { createRepo } from '../support/repo';
import { json } from '../support/sandbox';
import { expectOneOutcomeEach, randomOf } from './random-history';

const TYPES = ['feat!', 'feat', 'fix'];
const PACKAGES = ['oar', 'keel', 'hull'];
/** Hull ships the private `glue`, nobody needs the private `site`, and oar and keel take rope from the catalog. */
const MEMBERS = {
  oar: { version: '1.0.0', dependencies: { rope: 'catalog:' } },
  keel: { version: '2.0.0', dependencies: { rope: 'catalog:' } },
  hull: { version: '3.0.0', dependencies: { glue: 'workspace:*' } },
  glue: { private: true },
  site: { private: true, version: '0.0.0' },
};
const OWNERS = { oar: ['oar'], keel: ['keel'], hull: ['hull'], glue: ['hull'], site: [] };

const catalog = (major: number) => ({
  'pnpm-workspace.yaml': `packages:\n  - '*/*'\ncatalog:\n  rope: ^${major}.0.0\n`,
});
const bumped = (version: string, place: number) =>
  version
    .split('.')
    .map((number, index) => (index < place ? number : index === place ? Number(number) + 1 : 0))
    .join('.');

/** Gives how many releases were made. */
export async function playMonorepo(seed: number, length: number) {
  const { random, pick } = randomOf(seed);
  const names = Object.keys(MEMBERS);
  const dirs = Object.fromEntries(names.map((name) => [name, `packages/${name}`]));
  const repo = createRepo({
    'package.json': json({ name: 'yard', private: true }),
    ...catalog(1),
    ...Object.fromEntries(names.map((name) => [`${dirs[name]}/package.json`, json({ name, ...MEMBERS[name] })])),
  });
  /** `version` is main's, `highest` includes a hotfix, and `due` are the changes that main has not released. */
  const model = Object.fromEntries(
    PACKAGES.map((name) => [name, { version: MEMBERS[name].version, highest: MEMBERS[name].version, due: [] }]),
  );
  for (const name of PACKAGES) repo.tag(`${name}@${model[name].version}`);
  const log: string[] = [];
  let [count, releases] = [0, 0];

  function commit(owners: string[], files: Record<string, string>, type = pick([...TYPES, 'fix', 'docs'])) {
    const name = `change-${++count}`;
    log.push(`${type}: ${name} in ${Object.keys(files)}`);
    repo.commit(`${type}: ${name}`, files);
    if (type !== 'docs') for (const owner of owners) model[owner].due.push({ name, type });
  }
  const change = (...members: string[]) =>
    commit(
      [...new Set(members.flatMap((member) => OWNERS[member]))],
      Object.fromEntries(members.map((member) => [`${dirs[member]}/src/${count}.js`, ''])),
    );
  /** Main and its hotfixes edit the same file, and only that one. */
  const manifestEdit = (name: string) => {
    const path = `${dirs[name]}/package.json`;
    return { [path]: json({ ...JSON.parse(repo.read(path)), description: `edit ${count}` }) };
  };

  async function release() {
    const unreleased = repo.git('rev-list', 'HEAD', '--not', '--tags').split('\n').filter(Boolean);
    const { json: report, codes } = await repo.run('--yes', '--json');
    log.push(`release: ${report.releases.map(({ tag }) => tag)}`);
    const story = `seed ${seed}\n${log.join('\n')}\n`;
    const expected = PACKAGES.filter((name) => model[name].due.length > 0).map((name) => {
      const { highest, due } = model[name];
      const place = TYPES.findIndex((type) => due.some((one) => one.type === type));
      return { package: name, to: bumped(highest, place), announces: due.map((one) => one.name).sort() };
    });
    const made = report.releases.map((one) => ({
      package: one.package,
      to: one.to,
      announces: one.notes.match(/change-\d+/g)?.sort(),
    }));
    const byName = (a, b) => a.package.localeCompare(b.package);
    expect([codes, made.sort(byName)], story).toEqual([[], expected.sort(byName)]);
    expectOneOutcomeEach(report.changes, unreleased, story);
    for (const { package: name, to } of made) model[name] = { version: to, highest: to, due: [] };
    releases += made.length;
  }

  const actions = {
    change: () => change(pick(names)),
    changeTwo: () => change(pick(names), pick(names)),
    editManifest: (name = pick(PACKAGES)) => commit([name], manifestEdit(name)),
    editCatalog: () => commit(['oar', 'keel'], catalog(count + 2)),
    editTooling: () => commit([], { 'scripts/lint.js': `${count}` }),
    mergePullRequest() {
      switchTo(repo, '--create', `topic-${++count}`);
      const branch = `topic-${count}`;
      change(pick(names));
      switchTo(repo, 'main');
      if (random() < 0.5) change(pick(names));
      log.push(`merge ${branch}`);
      repo.git(
        'merge',
        '--no-ff',
        branch,
        '--message',
        `Merge pull request #${count} from ann/${branch}\n\n${repo.subject(branch)}`,
      );
    },
    move(name = pick(names)) {
      const to = `${pick(['packages', 'libs'])}/${name}-${++count}`;
      log.push(`move ${dirs[name]} to ${to}`);
      repo.write({ 'libs/.keep': '', 'packages/.keep': '' });
      repo.git('mv', dirs[name], to);
      repo.commit('chore: sort the folders');
      dirs[name] = to;
    },
    async hotfix(name = pick(PACKAGES)) {
      const tag = `${name}@${model[name].highest}`;
      const path = `${dirs[name]}/package.json`;
      if (!repo.tags().includes(tag) || !repo.git('ls-tree', tag, path)) return;
      switchTo(repo, '--create', `hotfix/${++count}`, tag);
      repo.commit(`fix: hotfix-${count}`, manifestEdit(name));
      model[name].highest = (await repo.release('-p', name)).releases[0].to;
      log.push(`hotfix ${name}@${model[name].highest}`);
      switchTo(repo, 'main');
    },
    loseTag(name = pick(PACKAGES)) {
      const { version, highest } = model[name];
      const tag = `${name}@${version}`;
      const isReleased = version !== MEMBERS[name].version && version === highest && repo.tags().includes(tag);
      // Only another tag on its commit can show that the version was released.
      if (!isReleased || repo.git('tag', '--points-at', `${tag}^{}`).split('\n').length < 2) return;
      log.push(`lose ${tag}`);
      repo.git('tag', '--delete', tag);
      change(pick(names));
    },
    release,
    releaseAgain: release,
  };
  for (let step = 0; step < length; step++) await pick(Object.values(actions))();
  await release();
  return releases;
}

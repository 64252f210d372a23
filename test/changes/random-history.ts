// Plays a random history of a team's repository, and compares each release with a model of what has shipped.
import { expect } from 'vitest';
import { skiff, squash, switchTo } from '../support/branches';

/** The refusals that are right in some states. Each changes nothing. */
const REFUSALS = ['outside-range', 'tag-exists', 'unpushed-commits', 'behind-remote'];
const numbersOf = (version: string) => version.split('-')[0].split('.').map(Number);
const compare = (a: string, b: string) =>
  numbersOf(a)
    .map((number, index) => number - numbersOf(b)[index])
    .find(Boolean) ?? 0;

export function randomOf(seed: number) {
  let state = seed * 7919 + 13;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return { random, pick: <T>(items: T[]) => items[Math.floor(random() * items.length)] };
}

/** No commit has two rows for one package, and none of the `unreleased` ones is without a row. */
export function expectOneOutcomeEach(
  changes: { commit: string; package: string; why: string }[],
  unreleased: string[],
  story: string,
) {
  const keys = changes.map((change) => `${change.commit} ${change.package}`);
  expect(
    keys.filter((key, index) => keys.indexOf(key) < index),
    `${story}two outcomes`,
  ).toEqual([]);
  expect(
    unreleased.filter((oid) => !changes.some(({ commit, why }) => commit === oid && why)),
    `${story}no outcome`,
  ).toEqual([]);
}

/** Gives how many releases were made. */
export async function playHistory(seed: number, length: number) {
  const { random, pick } = randomOf(seed);

  const repo = skiff({ tagsOnly: seed % 3 === 0 });
  const remote = repo.addRemote();
  const log: string[] = [];
  const git = (...args: string[]) => (log.push(`git ${args.join(' ')}`), repo.git(...args));
  /** Each change is a file named after it, so a tree shows which changes it has, however they got there. */
  const changesIn = (revision: string) => repo.git('ls-tree', '--name-only', revision).match(/^change-\d+$/gm) ?? [];
  const versionAt = (revision: string) =>
    repo.exists('package.json') ? JSON.parse(repo.git('show', `${revision}:package.json`)).version : undefined;
  const releases = [{ version: '1.0.0', branch: 'main', holds: [], announces: [] }];
  const commits = new Map<string, string>();
  const [lines, topics] = [['main'], []];
  /** Changes that a squash lists although main had them already. They may be announced again only with a warning. */
  const listedAgain = new Set<string>();
  let count = 0;

  function commit(branch: string, types = ['fix', 'fix', 'feat']) {
    const name = `change-${++count}`;
    switchTo(repo, branch);
    log.push(`commit ${name} on ${branch}`);
    commits.set(name, repo.commit(`${branch.endsWith('.x') ? 'fix' : pick(types)}: ${name}`, { [name]: name }).head());
  }

  function merge(branch: string) {
    const way = pick(['merge', 'squash', 'rebase']);
    const subjects = repo.git('log', '--reverse', '--no-merges', '--format=* %s', `main..${branch}`);
    log.push(`${way} ${branch}`);
    switchTo(repo, 'main');
    if (repo.git('merge-tree', '--write-tree', 'main', branch) === repo.git('rev-parse', 'main^{tree}')) return;
    if (way === 'merge') repo.git('merge', '--no-ff', '--no-edit', branch);
    else if (way === 'squash') {
      const onMain = changesIn('main');
      for (const name of subjects.match(/change-\d+/g) ?? []) if (onMain.includes(name)) listedAgain.add(name);
      squash(repo, branch, `Land the work (#${++count})\n\n${subjects}`);
    } else {
      repo.git('rebase', 'main', repo.git('rev-parse', branch));
      repo.git('checkout', '-B', 'main');
    }
  }

  async function release(branch: string, ...args: string[]) {
    switchTo(repo, branch);
    if (lines.includes(branch)) repo.git('push', 'origin', branch);
    const [before, holds] = [remote.refs().split('\n'), changesIn('HEAD')];
    const unreleased = repo.git('rev-list', 'HEAD', '--not', '--tags').split('\n').filter(Boolean);
    const { json: report, codes } = await repo.run('--yes', '--json', ...args);
    const [made] = report.releases;
    log.push(`release on ${branch} ${args.join(' ')}: ${report.status} ${made?.to ?? ''} ${codes}`);
    const moved = remote
      .refs()
      .split('\n')
      .filter((line) => !before.includes(line))
      .map((line) => line.split(' ')[0]);
    const story = `seed ${seed}\n${log.join('\n')}\n`;

    if (report.status === 'refused')
      return void expect([moved, codes.filter((code) => !REFUSALS.includes(code))], story).toEqual([[], []]);
    expectOneOutcomeEach(report.changes, unreleased, story);
    // A change is due unless a lower release holds it. With no release, that is any up to this line's own.
    const top = made?.to ?? (branch === 'main' || topics.includes(branch) ? '999.0.0' : branch.replace('x', '999'));
    const shipped = releases.filter(({ version }) => compare(version, top) < 0);
    const highest = shipped.toSorted((a, b) => compare(b.version, a.version));
    const announced = made?.notes.match(/change-\d+/g) ?? [];
    const due = holds.filter((name) => !shipped.some((earlier) => earlier.holds.includes(name)));
    expect(
      due.filter((name) => !announced.includes(name)),
      `${story}lost`,
    ).toEqual([]);
    if (!made) return;
    const onThisLine = highest.filter((earlier) => earlier === highest[0] || earlier.branch === branch);
    const isNamed = (name: string) =>
      listedAgain.has(name) &&
      report.diagnostics.some(({ code, message }) => code === 'repeated-change' && message.includes(`${name}"`));
    const isOld = (name: string) => !isNamed(name) && onThisLine.some((earlier) => earlier.holds.includes(name));
    expect(
      announced.filter((name, index) => announced.indexOf(name) < index || isOld(name)),
      `${story}announced twice`,
    ).toEqual([]);
    expect(
      releases.map(({ version }) => version),
      story,
    ).not.toContain(made.to);
    const pushedTo = args[1] ?? (topics.includes(branch) ? 'main' : branch);
    expect(
      moved.filter((ref) => ![`refs/tags/${made.tag}`, `refs/heads/${pushedTo}`].includes(ref)),
      story,
    ).toEqual([]);
    expect(remote.git('rev-parse', `${made.tag}^{}`), story).toBe(repo.head());
    if (topics.includes(branch))
      expect(changesIn(made.tag), `${story}unreviewed`).toEqual(
        changesIn(before.find((line) => line.startsWith('refs/heads/main ')).split(' ')[1]),
      );
    releases.push({ version: made.to, branch, holds, announces: announced });
    return made;
  }

  const actions = {
    commit: () => commit(pick(lines)),
    commitToMain: () => commit('main'),
    startTopic() {
      topics.push(`topic-${++count}`);
      git('branch', '--track', topics.at(-1), 'origin/main');
      commit(topics.at(-1));
    },
    commitToTopic: () => topics.length > 0 && commit(pick(topics)),
    mergeTopic: () => topics.length > 0 && merge(topics.shift()),
    releaseTopic: () => topics.length > 0 && release(pick(topics)),
    cherryPick() {
      const branch = pick(lines);
      const name = pick(
        [...commits.keys()].filter(
          (one) =>
            !changesIn(branch).includes(one) && (branch === 'main' || repo.subject(commits.get(one)).startsWith('fix')),
        ),
      );
      if (!name) return;
      git('switch', branch);
      git('cherry-pick', ...pick([[], ['-x']]), commits.get(name));
    },
    startMaintenance() {
      const { version } = pick(releases);
      const branch = version.replace(/\d+$/, 'x');
      if (lines.includes(branch)) return;
      lines.push(branch);
      git('branch', branch, `v${version}`);
    },
    release: () => release(pick(lines)),
    releaseMain: () => release('main'),
    async releaseThroughBranch() {
      const branch = `bump-${++count}`;
      if (!versionAt('main') || !(await release('main', '--release-branch', branch))) return;
      if (random() < 0.5) commit('main');
      merge(branch);
    },
  };
  for (let step = 0; step < length; step++) await pick(Object.values(actions))();
  for (const branch of lines) await release(branch);
  return releases.length - 1;
}

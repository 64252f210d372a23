// Whole release cycles against a real Gitea and Verdaccio, with the real publishing tools, failed uploads and kills.
// CYCLES sets how many (200), FIRST_SEED where they start (1), and AT_ONCE how many run side by side.
import { execFile, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { TOOLCHAINS } from '../../source/operations/workflow/toolchains';
import { isInstalled } from '../../source/support/programs';
import { installed } from '../ecosystems/installed';
import { CLI } from '../support/cli';
import { isolatedEnv, json, writeFiles } from '../support/sandbox';
import { startVerdaccio } from '../support/verdaccio';
import { EFFECTS, faults, serversSettled, startGateway, type Fault } from './cycle/gateway';
import { startGitea } from './cycle/gitea';
import { dirOf, TOOLS, type Site } from './cycle/projects';

const { CYCLES = 200, FIRST_SEED = 1, AT_ONCE = availableParallelism() } = process.env;
const VERSION = '1.1.0';
const MISSING_TOOLS = {
  uv: 'Get it with: pipx install uv',
  cargo: 'Get it from https://rustup.rs',
};

let gitea: Awaited<ReturnType<typeof startGitea>>;
let servers: Pick<Site, 'gitea' | 'npm'>;
let programs: string;
const tally: Record<string, number> = {};
const note = (what: string) => (tally[what] = (tally[what] ?? 0) + 1);

vi.setConfig({ maxConcurrency: Number(AT_ONCE) });
beforeAll(async () => {
  for (const [name, advice] of Object.entries(MISSING_TOOLS))
    if (!isInstalled(name, '.', process.env)) throw new Error(`${name} is not on PATH. ${advice}`);
  programs = Object.values(TOOLS)
    .flatMap(({ npmPackage }) => (npmPackage ? installed(npmPackage) : []))
    .join(delimiter);
  const gateways = [await startGateway(() => gitea.url), await startGateway(() => verdaccio.registry.slice(0, -1))];
  gitea = await startGitea(gateways[0].url);
  const verdaccio = await startVerdaccio();
  servers = { gitea: { ...gateways[0], token: gitea.token }, npm: { ...gateways[1], token: verdaccio.token } };
  return () => Promise.all([...gateways, gitea, verdaccio].map(({ stop }) => stop()));
}, 600_000);
afterAll(() => console.log(Object.fromEntries(Object.entries(tally).sort())));

/** All that is left to chance. The tools take turns. */
function scenarioOf(seed: number) {
  const dice = [...createHash('sha512').update(String(seed)).digest()];
  const pick = <T>(choices: readonly T[]) => choices[dice.pop() % choices.length];
  const tool = Object.keys(TOOLS)[seed % Object.keys(TOOLS).length];
  const merge = pick([undefined, undefined, undefined, 'merge', 'squash', 'rebase']);
  const packages = pick([1, 2]);
  const at = pick([
    'upload',
    'upload',
    'upload',
    'push',
    'release',
    'file',
    'publishing of the draft',
    'timer',
  ] as const);
  return {
    seed,
    tool,
    merge,
    packages,
    at,
    effect: at === 'timer' ? ('kill before' as const) : pick(EFFECTS),
    after: at === 'push' ? 0 : pick([0, packages - 1]),
    /** For the timer: how many milliseconds the job may run. */
    delay: 300 + dice.pop() * 20,
    proposalFault: pick([undefined, undefined, ...EFFECTS]),
    /** Where and when the job after the spoiled one runs. */
    next: pick(['fresh folder', 'same folder', 'later commit']),
  };
}

type Scenario = ReturnType<typeof scenarioOf>;

class Cycle {
  readonly log: string[] = [];
  readonly home = mkdtempSync(join(tmpdir(), 'cycle-'));
  private readonly site: Site;
  private readonly env: NodeJS.ProcessEnv;
  private readonly api: string;

  constructor(private readonly scenario: Scenario) {
    const owner = `seed${scenario.seed}`;
    const names = [`${owner}-oar`, `${owner}-hull`].slice(0, scenario.packages);
    this.site = { owner, names, ...servers };
    this.api = `/repos/${owner}/boat`;
    this.env = {
      ...isolatedEnv(this.home),
      ...this.tool.env?.(this.site),
      PATH: programs + delimiter + process.env.PATH,
      CI: 'true',
      GITEA_SERVER_URL: servers.gitea.url,
      GITEA_TOKEN: gitea.token,
      // A tool that fell back on its public registry would end at this proxy, where nothing listens.
      HTTPS_PROXY: 'http://127.0.0.1:1',
      NO_PROXY: '127.0.0.1',
    };
    writeFiles(this.home, this.tool.home?.(this.site) ?? {});
  }

  private get tool() {
    return TOOLS[this.scenario.tool];
  }

  private tagOf = (name: string) => (this.site.names.length > 1 ? `${name}@` : 'v') + VERSION;

  private async sh(folder: string, script: string) {
    const options = { cwd: join(this.home, folder), env: this.env };
    const { stdout } = await promisify(execFile)('sh', ['-ec', script], options).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}\n${this.log.join('\n')}`);
    });
    return stdout.trim();
  }

  /** A project at 1.0.0, with a feature in each package since. */
  async start() {
    const { site, tool } = this;
    await gitea.api('POST', '/orgs', { username: site.owner });
    await gitea.api('POST', `/orgs/${site.owner}/repos`, { name: 'boat' });
    const work = join(this.home, 'work');
    writeFiles(work, {
      ...tool.files(site),
      '.gitignore': 'node_modules\ndist\ntarget\nout\n.yarn\n.pnp.*\n',
      '.releaserc.json': json({ forge: { files: ['out/*.bin'] }, ...tool.config?.(site) }),
    });
    const url = `${gitea.url.replace('//', `//tester:${gitea.token}@`)}/${site.owner}/boat.git`;
    const tags = site.names.map((name) => `git tag ${this.tagOf(name).replace(VERSION, '1.0.0')}`).join('; ');
    await this.sh('work', `${tool.lock ?? ':'}; git init; git add -A; git commit -m 'chore: start'; ${tags}`);
    writeFiles(work, Object.fromEntries(site.names.map((name) => [`${dirOf(site, name)}feature.txt`, 'row'])));
    await this.sh(
      'work',
      `git add -A; git commit -m 'feat: row'; git remote add origin ${url}; git push -u origin main --tags`,
    );
    // Gitea takes note of a first push in the background, and until then has no pull requests to list.
    await vi.waitFor(() => gitea.api('GET', `${this.api}/pulls`), { timeout: 60_000, interval: 200 });
  }

  pushLaterCommit = () => this.sh('work', `git pull; git commit --allow-empty -m 'docs: explain'; git push`);

  async merge() {
    const [{ number }, another] = await gitea.api('GET', `${this.api}/pulls?state=open`);
    expect(another).toBeUndefined();
    // Gitea refuses until it has checked for conflicts.
    await vi.waitFor(() => gitea.api('POST', `${this.api}/pulls/${number}/merge`, { Do: this.scenario.merge }), {
      timeout: 60_000,
      interval: 500,
    });
  }

  /** Checks out and builds, as the workflow does. A kept folder is cleaned as a runner would, so its .git stays. */
  async checkOut({ isKept = false, revision = 'origin/main' } = {}) {
    if (!isKept) {
      rmSync(join(this.home, 'job'), { recursive: true, force: true });
      await this.sh('', `git clone ${servers.gitea.url}/${this.site.owner}/boat.git job`);
    } else
      await this.sh(
        'job',
        'find .git -name "*.lock" -not -path "*/release-wizard/*" -delete; git fetch --prune --prune-tags --force',
      );
    const build = TOOLCHAINS[this.scenario.tool].build.filter((line) => !line.startsWith('corepack'));
    const place = revision === 'origin/main' ? '-B main' : '--detach';
    await this.sh('job', [`git checkout --force ${place} ${revision}`, 'git clean -ffdx', ...build].join('\n'));
    const built = this.site.names.map((name) => [`${dirOf(this.site, name)}out/${name}.bin`, name]);
    writeFiles(join(this.home, 'job'), Object.fromEntries(built));
  }

  async job(args: string[], spoil?: Omit<Fault, 'kill' | 'at'> & { at: Fault['at'] | 'timer' }) {
    const words = [...args, '--yes', '--publish', '--forge-release', '--json'];
    const child = spawn(process.execPath, [CLI, ...words], {
      cwd: join(this.home, 'job'),
      env: this.env,
      detached: true,
    });
    const kill = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
    const timer = spoil?.at === 'timer' ? setTimeout(kill, this.scenario.delay) : undefined;
    const fault = spoil && spoil.at !== 'timer' ? { ...spoil, at: spoil.at, kill } : undefined;
    faults.set(this.site.owner, fault);
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    clearTimeout(timer);
    faults.delete(this.site.owner);
    await serversSettled(this.site.owner);
    this.log.push(
      `$ release-wizard ${words.join(' ')} ${spoil ? JSON.stringify(spoil) : ''}\n${stderr}[exit ${code}]\n`,
    );
    if (code === null || fault?.hasStruck) note(code === null ? 'jobs killed' : `faults: ${fault.effect}`);
    note('jobs');
    return { code, report: code === null ? undefined : JSON.parse(stdout) };
  }

  /** What the servers lack of the release, each with its package. */
  async gaps() {
    const [tags, releases] = await Promise.all(
      ['tags', 'releases'].map((list) => gitea.api('GET', `${this.api}/${list}`)),
    );
    const gaps: { name: string; what: string }[] = [];
    for (const name of this.site.names) {
      const tag = this.tagOf(name);
      const release = releases.find(({ tag_name, draft }) => tag_name === tag && !draft);
      if (!tags.some((found) => found.name === tag)) gaps.push({ name, what: 'tag' });
      if (!(await this.tool.isPublished(this.site, name, VERSION))) gaps.push({ name, what: 'package' });
      if (release?.assets.map((asset) => asset.name).join() !== `${name}.bin`)
        gaps.push({ name, what: 'forge release' });
    }
    return gaps;
  }

  /** The gaps that none of these messages tells of. */
  unnamed(gaps: { name: string }[], told: { message: string; fix: string }[]) {
    const names = (name: string, text: string) =>
      text.includes(this.tagOf(name)) || text.includes(`${name} ${VERSION}`);
    return gaps.filter(({ name }) => !told.some(({ message, fix }) => names(name, `${message} ${fix}`)));
  }

  async play() {
    const { merge, at, effect, after, proposalFault, next } = this.scenario;
    const args = merge ? ['--pull-request'] : this.site.names.length > 1 ? ['--changed'] : [];
    const check = (value: unknown, rule: string) => expect(value, `${rule}\n${this.log.join('\n')}`);
    await this.start();
    await this.checkOut();
    if (merge) {
      const spoil = proposalFault && { at: 'pull request' as const, after: 0, effect: proposalFault };
      if ((await this.job(args, spoil)).code !== 0) {
        await this.checkOut();
        check((await this.job(args)).code, 'The next job proposes.').toBe(0);
      }
      await this.merge();
      await this.checkOut();
    }

    const spoiled = await this.job(args, { at, effect, after });
    const left = await this.gaps();
    if (spoiled.code === 0 && left.length === 0) return 'delivered by the first job';
    if (spoiled.code === 0) {
      // A registry that takes an upload and does not list it looks like one that is slow to.
      check([at, effect], 'A green job leaves no gap.').toEqual(['upload', 'false 200']);
      check(this.unnamed(left, spoiled.report.diagnostics), 'A job names what it has not seen.').toEqual([]);
      note('green jobs that named a version which the registry took and dropped');
    } else if (spoiled.report) check(spoiled.report.problems, 'A failed job says why.').not.toEqual([]);

    if (next === 'later commit') await this.pushLaterCommit();
    await this.checkOut({ isKept: next === 'same folder' });
    const { code, report } = await this.job(args);
    const gaps = await this.gaps();
    if (gaps.length === 0) {
      check(code, 'A job that leaves no gap is green.').toBe(0);
      return 'delivered by the next job';
    }
    const told = [...report.problems, ...report.diagnostics].filter(({ code }) => code !== 'notice');
    check(this.unnamed(gaps, told), 'A job names each gap that it leaves.').toEqual([]);
    // An older tag may have been left unpublished on purpose, so a job at a later commit only names it.
    check(next, 'A job at the release itself finishes it.').toBe('later commit');

    await this.checkOut({ revision: this.tagOf(this.site.names[0]) });
    check([(await this.job(['publish'])).code, await this.gaps()], 'The advice works.').toEqual([0, []]);
    return 'named by the next job, and delivered by publish';
  }
}

const scenarios = Array.from({ length: Number(CYCLES) }, (_, index) => scenarioOf(Number(FIRST_SEED) + index));

test.concurrent.each(scenarios)(
  'seed $seed: $tool, $packages packages, merge $merge, $effect at $at, then $next',
  { timeout: 1_800_000 },
  async (scenario) => {
    const cycle = new Cycle(scenario);
    try {
      note(`cycles ${await cycle.play()}`);
    } finally {
      rmSync(cycle.home, { recursive: true, force: true, maxRetries: 5 });
    }
  },
);

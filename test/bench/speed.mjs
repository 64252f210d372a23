// `npm run bench`: release-wizard against its peers, on the same Node. See docs/measurements.md.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { spawn as spawnInTerminal } from '@lydell/node-pty';
import { generatePackage, generateWorkspace } from './repositories.mjs';

const { values: options } = parseArgs({
  options: {
    runs: { type: 'string', default: '11' },
    // A folder in which the peers and the repositories are kept between runs.
    keep: { type: 'string' },
    // The folder that holds clones of the real repositories, as for the replay. Without it they are left out.
    repos: { type: 'string' },
    // Measures only the parts whose names match: real, a real repository, small, medium, large, locked, bare,
    // show, frame, workspace.
    only: { type: 'string', default: '' },
    peers: { type: 'string', default: 'bumpp,commit-and-tag-version,release-it' },
  },
});
// With what bumpp needs to bump the same files.
const REAL = {
  'expressjs/express': [],
  'markedjs/marked': [],
  'fastify/fastify': [],
  'axios/axios': [],
  'preactjs/preact': [],
  'vuejs/core': ['-r'],
  '0no-co/wonka': [],
  '0xPolygonID/js-sdk': [],
  '1024pix/ember-testing-library': [],
  '11273/goofish-client': [],
  'npm/node-semver': [],
  'yargs/yargs': [],
  'jest-community/eslint-plugin-jest': [],
  'kulshekhar/ts-jest': [],
};
const SIZES = {
  small: { files: 100, commits: 200, tags: 10 },
  medium: { files: 5000, commits: 10_000, tags: 200 },
  large: { files: 50_000, commits: 100_000, tags: 2000 },
};
// The plugin does not accept release-it 21 yet.
const INSTALLED = [
  'node@24',
  '@changesets/cli@3',
  'bumpp@12.3',
  'commit-and-tag-version@13.5',
  'release-it@20.2',
  '@release-it/conventional-changelog@11',
];
// Only bumpp runs in the real repositories: the others would follow a config there, which may push or publish.
// A generated repository has no remote.
const PEERS = {
  bumpp: ['9.0.0', '--yes', '--no-push'],
  'commit-and-tag-version': ['--release-as', '9.0.0'],
  'release-it': ['9.0.0', '--ci', '--config', '../release-it.json'],
};
const RELEASE_IT = {
  git: { push: false, requireUpstream: false },
  npm: { publish: false },
  plugins: { '@release-it/conventional-changelog': { preset: 'conventionalcommits', infile: 'CHANGELOG.md' } },
};
const GIT_ALONE = `const { execFileSync: run } = require('node:child_process');
require('node:fs').appendFileSync('package.json', ' ');
for (const args of ['status --porcelain', 'commit -m 9.0.0 package.json', 'tag -a -m 9.0.0 v9.0.0']) run('git', args.split(' '));`;

const scratch = options.keep ?? mkdtempSync(join(tmpdir(), 'release-wizard-bench-'));
const node = join(scratch, 'node_modules/node/bin/node');
const wizard = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
// Nothing else is inherited: NODE_EXTRA_CA_CERTS alone adds 80 ms to every start.
const env = {
  PATH: process.env.PATH,
  HOME: scratch,
  TMPDIR: scratch,
  TERM: 'xterm',
  GIT_CONFIG_NOSYSTEM: '1',
  NO_UPDATE_NOTIFIER: '1',
  // release-it runs `npm version`, which must reach no registry.
  npm_config_registry: 'http://127.0.0.1:9/',
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
};
const wants = (part) => new RegExp(options.only).test(part);
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
const ratio = (times, others) => `${median(times.map((time, index) => time / others[index])).toFixed(2)}×`;

function installPeers() {
  mkdirSync(scratch, { recursive: true });
  writeFileSync(join(scratch, '.gitconfig'), '[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n');
  writeFileSync(
    join(scratch, 'peak.cjs'),
    "process.on('exit', () => require('node:fs').writeFileSync(`${__dirname}/peak`, String(process.resourceUsage().maxRSS)));",
  );
  writeFileSync(join(scratch, 'release-it.json'), JSON.stringify(RELEASE_IT));
  if (existsSync(node)) return;
  writeFileSync(join(scratch, 'package.json'), '{}');
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...INSTALLED], {
    cwd: scratch,
    stdio: 'inherit',
  });
}

/** A repository, and a way to put it back as it was. */
function repository(name, generate) {
  const cwd = join(scratch, name);
  const git = (args, input) => execFileSync('git', args, { cwd, env, input, encoding: 'utf8', stdio: 'pipe' });
  if (!existsSync(cwd)) {
    generate(cwd);
    git(['branch', 'start']);
    // Git trusts its index only for files that are older than it, as they are in a repository in use.
    spawnSync(process.execPath, ['-e', 'setTimeout(() => {}, 1500)']);
  }
  const reset = () => {
    const made = git(['tag', '--points-at', 'HEAD']).split('\n').filter(Boolean);
    git(['update-ref', '--stdin'], made.map((tag) => `delete refs/tags/${tag}\n`).join(''));
    git(['reset', '--hard', 'start']);
    git(['clean', '--force', '--quiet']);
    git(['status', '--porcelain']);
    return made;
  };
  reset();
  return { cwd, reset };
}

function timed(cwd, args) {
  const startedAt = performance.now();
  const { status, stderr } = spawnSync(node, args, { cwd, env, encoding: 'utf8', input: '' });
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
  return performance.now() - startedAt;
}

function timedRelease({ cwd, reset }, args) {
  const time = timed(cwd, args);
  if (reset().length === 0) throw new Error(`${args.join(' ')} made no tag.`);
  return time;
}

function peakMegabytes(repo, args) {
  timedRelease(repo, ['--require', join(scratch, 'peak.cjs'), ...args]);
  return Math.round(Number(readFileSync(join(scratch, 'peak'), 'utf8')) / 1024);
}

function timeToText(cwd, args, text) {
  const startedAt = performance.now();
  const terminal = spawnInTerminal(node, args, { cwd, env, cols: 80, rows: 24 });
  return new Promise((resolve, reject) => {
    let [seen, time] = ['', undefined];
    terminal.onData((data) => {
      if (time !== undefined || !(seen += data).includes(text)) return;
      time = performance.now() - startedAt;
      setTimeout(() => terminal.write('\x03'), 300);
    });
    terminal.onExit(() => (time === undefined ? reject(new Error(`"${text}" never came:\n${seen}`)) : resolve(time)));
  });
}

/** Takes the measurements in turn, so that a slow moment of the machine hits them all. The first round only warms up. */
async function inTurn(measurements) {
  const times = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round <= Number(options.runs); round++) {
    for (const [name, measure] of Object.entries(measurements)) {
      const time = await measure();
      if (round > 0) times[name].push(time);
    }
  }
  return times;
}

function report(title, times, base, more = () => ({})) {
  console.log(`\n${title}`);
  const rows = Object.entries(times).map(([name, own]) => [
    name,
    { 'median ms': Math.round(median(own)), [`to ${base}`]: ratio(own, times[base]), ...more(name) },
  ]);
  console.table(Object.fromEntries(rows));
}

const binOf = (name) => join(scratch, 'node_modules/.bin', name);
const cloneOf = (name) => (dir) => {
  const base = resolve(options.repos, name.replace('/', '+'));
  execFileSync('git', ['clone', '--quiet', [join(base, 'repo'), base].find(existsSync) ?? base, dir], {
    env,
    stdio: 'pipe',
  });
};
const packageOf = (size, kind = 'locked') =>
  repository(`${size}-${kind}`, (dir) => generatePackage(dir, env, { ...SIZES[size], hasLock: kind === 'locked' }));
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

try {
  installPeers();
  console.log(
    `Node ${execFileSync(node, ['--version']).toString().trim()}, ${cpus().length} × ${cpus()[0].model}, ${options.runs} runs`,
  );
  const medians = [];
  for (const [name, flags] of Object.entries(options.repos ? REAL : {}).filter(([name]) => wants(`real ${name}`))) {
    const repo = repository(name.replace('/', '+'), cloneOf(name));
    // A repository's own scripts would need its dependencies, and would be timed too.
    const args = ['99.0.0', '--yes', '--no-push'];
    const times = await inTurn({
      bumpp: () => timedRelease(repo, [binOf('bumpp'), ...args, '--ignore-scripts', ...flags]),
      'release-wizard': () => timedRelease(repo, [wizard, ...args, '--no-hooks']),
      'first run': () => {
        for (const path of [join(repo.cwd, '.git/release-wizard'), join(scratch, 'node-compile-cache')])
          rmSync(path, { recursive: true, force: true });
        return timedRelease(repo, [wizard, ...args, '--no-hooks']);
      },
    });
    report(name, times, 'bumpp');
    medians.push(parseFloat(ratio(times['release-wizard'], times.bumpp)));
  }
  if (medians.length > 1)
    console.log(
      `\nReal repositories: median ${median(medians).toFixed(2)}×, worst ${Math.max(...medians).toFixed(2)}×`,
    );

  const commands = {
    'node + git': ['-e', GIT_ALONE],
    'release-wizard': [wizard, '9.0.0', '--yes', '--no-push', '--changelog'],
    ...Object.fromEntries(options.peers.split(',').map((name) => [name, [binOf(name), ...PEERS[name]]])),
  };
  const generated = Object.keys(SIZES).flatMap((size) => ['bare', 'locked'].map((kind) => [size, kind]));
  for (const [size, kind] of generated.filter((words) => wants(words.join(' ')))) {
    const repo = packageOf(size, kind);
    const times = await inTurn(mapValues(commands, (args) => () => timedRelease(repo, args)));
    const title = `${Object.values(SIZES[size]).join(' / ')} files / commits / tags, ${kind === 'locked' ? 'with a' : 'no'} lock file`;
    report(`One release: ${title}`, times, 'bumpp', (name) => ({
      'release-wizard to it': ratio(times['release-wizard'], times[name]),
      'peak MB': peakMegabytes(repo, commands[name]),
    }));
  }
  if (wants('show')) {
    const { cwd } = packageOf('small');
    report(
      'show',
      await inTurn({ node: () => timed(cwd, ['-e', '']), show: () => timed(cwd, [wizard, 'show']) }),
      'node',
    );
  }
  if (wants('frame')) {
    const { cwd } = packageOf('small');
    const times = await inTurn({
      bumpp: () => timeToText(cwd, [binOf('bumpp')], 'Current version'),
      'first frame': () => timeToText(cwd, [wizard], 'Detect'),
      'choice of bumps': () => timeToText(cwd, [wizard], 'recommended'),
    });
    report('Time to the first prompt', times, 'bumpp');
  }
  for (const size of wants('workspace') ? [50, 500] : []) {
    const repo = repository(`workspace-${size}`, (dir) => generateWorkspace(dir, env, size));
    const args = [wizard, '--changed', '--yes', '--no-push', '--changelog'];
    const times = await inTurn({
      'changeset version': () => [timed(repo.cwd, [binOf('changeset'), 'version']), repo.reset()][0],
      'release-wizard': () => timedRelease(repo, args),
    });
    report(`Releasing all ${size} packages of a workspace`, times, 'changeset version', (name) =>
      name === 'release-wizard' ? { 'peak MB': peakMegabytes(repo, args) } : {},
    );
  }
} finally {
  if (!options.keep) rmSync(scratch, { recursive: true, force: true });
}

#!/usr/bin/env node
// Runs each released build and today's on the same repositories, and lists what differs. See docs/measurements.md.
import { existsSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { buildRelease, RELEASES } from './compare/builds.mjs';
import { cached } from './compare/cache.mjs';
import { judge } from './compare/differences.mjs';
import { generatedCases } from './compare/generated.mjs';
import { observer } from './compare/observe.mjs';
import { replayedCases } from './compare/replayed.mjs';
import { printReport } from './compare/report.mjs';
import { createSandbox } from './sandbox.mjs';

const { values: options } = parseArgs({
  options: {
    program: { type: 'string', default: join(import.meta.dirname, '../../dist/cli.js') },
    generated: { type: 'string' },
    repos: { type: 'string' },
    cases: { type: 'string', multiple: true },
    only: { type: 'string', default: '' },
    keep: { type: 'boolean', default: false },
    verbose: { type: 'boolean', default: false },
  },
});

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const today = resolve(options.program);
const count = Number(options.generated ?? (options.repos ? 0 : 100));
if (!existsSync(today)) refuse(`There is no program at ${today}.`);
if (!Number.isInteger(count) || count < 0) refuse('--generated takes a number of repositories.');
if (options.cases && !options.repos) refuse('--cases needs --repos, the folder of the clones.');

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'release-wizard-compare');
const builds = RELEASES.map((commit) => ({ commit, program: buildRelease(commit, cache) }));
const lists = options.cases ?? ['cases.tsv', 'ordinary.tsv'].map((name) => join(import.meta.dirname, name));
const cases = [...generatedCases(count), ...(options.repos ? replayedCases(options.repos, lists) : [])].filter(
  ({ name }) => name.includes(options.only),
);

// No token or CI variable of this machine reaches the programs.
const sandbox = createSandbox('compare-', { PATH: process.env.PATH, LANG: 'C.UTF-8', TZ: 'UTC' });
sandbox.env.HOME = sandbox.scratch;

const runs = [];
const absent = [];
for (const [index, { name, commands, create }] of cases.entries()) {
  if (process.stderr.isTTY) process.stderr.write(`${index + 1}/${cases.length}\r`);
  const home = join(sandbox.scratch, String(index));
  const subject = create(sandbox, home);
  if (subject.absent) absent.push(`${name}: ${subject.absent}`);
  else {
    const { state, observe } = observer(sandbox, subject);
    for (const command of commands) {
      const released = builds.map(({ commit, program }) => ({
        commit,
        result: cached(join(cache, 'results', commit), [state, command], () => observe(program, command)),
      }));
      runs.push(judge({ name, command, released, result: observe(today, command) }));
    }
  }
  if (options.keep) console.error(`${name} is kept in ${home}`);
  else rmSync(home, { recursive: true, force: true });
}
if (!options.keep) rmSync(sandbox.scratch, { recursive: true, force: true });

printReport(runs, absent, options);
if (runs.length === 0) refuse('Nothing was compared.');
process.exitCode = runs.some(({ fresh }) => fresh.length > 0) ? 1 : 0;

#!/usr/bin/env node
// For projects that generate their changelog with a tool: how many of its entries does release-wizard write identically?
// See docs/measurements.md.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { parseArgs } from 'node:util';

const here = (path) => new URL(path, import.meta.url).pathname;
const LISTS = ['cases.tsv', 'ordinary.tsv', 'other-cases.tsv'].map(here);
const GENERATOR =
  /^(\.?cliff\.toml|\.changeset|release-please-config\.json|\.releaserc.*|\.versionrc.*|\.?release-plz\.toml|\.chglog)$/m;
const COMMIT_ID = /\b(?=[a-f]*\d)[0-9a-f]{7,40}\b/;

const { values: options } = parseArgs({
  options: {
    repos: { type: 'string' },
    cases: { type: 'string', multiple: true, default: LISTS },
    releases: { type: 'string', default: '3' },
    only: { type: 'string', default: '' },
    verbose: { type: 'boolean', default: false },
  },
});
if (!options.repos) {
  console.error('usage: notes.mjs --repos DIR [--cases TSV]... [--releases N] [--only TEXT] [--verbose]');
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'notes-'));
writeFileSync(join(scratch, 'gitconfig'), '[user]\n\tname = Replay\n\temail = replay@example.com\n');
const env = { ...process.env, GIT_CONFIG_GLOBAL: join(scratch, 'gitconfig'), GIT_CONFIG_NOSYSTEM: '1' };
const git = (cwd, args, input = '') =>
  execFileSync('git', args, { cwd, env, input, encoding: 'utf8', maxBuffer: 2 ** 29, stdio: 'pipe' });
const lines = (text) => text.split(/\r?\n/).filter(Boolean);

/** The first lines of the entries that a text has more than an earlier one. Lists of people are no entries. */
function newEntries(before, after) {
  const old = new Set(lines(before));
  let title = '';
  return lines(after).filter((line) => {
    if (line.startsWith('#')) title = line;
    return /^[-*] /.test(line) && !old.has(line) && !/contributors|committers/i.test(title);
  });
}

/** The last commits up to the listed release that added a generated section to a changelog that had some already. */
function generatedSections(source, tag, path) {
  const textAt = (commit) =>
    spawnSync('git', ['show', `${commit}:${path}`], { cwd: source, encoding: 'utf8', maxBuffer: 2 ** 29 }).stdout;
  const hasGenerator = GENERATOR.test(git(source, ['ls-tree', '--name-only', tag]));
  const namesCommits = (entries) => entries.filter((entry) => COMMIT_ID.test(entry)).length >= entries.length * 0.8;
  if (!hasGenerator && !namesCommits(newEntries('', textAt(tag)).slice(0, 10))) return [];
  const commits = lines(git(source, ['log', '--no-merges', `-${options.releases}`, '--format=%H', tag, '--', path]));
  return commits.flatMap((commit) => {
    const [before, after] = [textAt(`${commit}^`), textAt(commit)];
    const headings = lines(after).filter((line) => /^#+ .*\d+\.\d+\.\d/.test(line) && !before.includes(line));
    const entries = newEntries(before, after);
    const isGenerated =
      headings.length === 1 && entries.length > 0 && /^[-*] /m.test(before) && (hasGenerator || namesCommits(entries));
    return isGenerated ? [{ commit, version: /\d+\.\d+\.\d+(-[\w.]+)?/.exec(headings[0])[0], before, entries }] : [];
  });
}

/** Rewinds the clone to just before the section was written, and gives the entries that release-wizard plans there. */
function plannedEntries(dir, subdir, path, { commit, version, before }) {
  git(dir, ['checkout', '--quiet', '--force', '-B', 'main', `${commit}^`]);
  // Some projects write the section after the tag.
  const later = [
    ['--no-merged', 'HEAD'],
    ['--merged', 'HEAD', '--list', version, `*[!0-9.]${version}`],
  ].flatMap((which) => lines(git(dir, ['tag', '--format=delete %(refname)', ...which])));
  git(dir, ['update-ref', '--stdin'], later.map((line) => `${line}\n`).join(''));
  const args = [here('../../dist/cli.js'), version, '--dry-run', '--json', '--no-push', '--no-hooks', '--force'];
  const { stdout } = spawnSync(process.execPath, args, {
    cwd: join(dir, subdir),
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  });
  const diff = JSON.parse(stdout).files?.find((file) => file.path === path)?.diff ?? '';
  return newEntries(
    before,
    lines(diff)
      .flatMap((line) => (line.startsWith('+') ? line.slice(1) : []))
      .join('\n'),
  );
}

const rows = options.cases
  .flatMap((list) => lines(readFileSync(list, 'utf8')))
  .filter((line) => !line.startsWith('#') && line.includes(options.only));
const projects = new Map(
  rows
    .map((line) => line.split('\t'))
    .reverse()
    .map((row) => [row[0], row]),
);
const results = [];
for (const [repo, , , tag, subdir = '.'] of projects.values()) {
  const base = resolve(options.repos, repo.replace('/', '+'));
  const source = [join(base, 'repo'), base].find(existsSync);
  const path = posix.join(subdir, 'CHANGELOG.md');
  const sections = source ? generatedSections(source, `refs/tags/${tag}`, path) : [];
  if (sections.length === 0) continue;
  const dir = join(scratch, 'clones', repo);
  git(scratch, ['clone', '--quiet', '--shared', '--no-checkout', source, dir]);
  git(dir, ['remote', 'remove', 'origin']);
  const result = { theirs: 0, identical: 0, ours: 0 };
  const details = [];
  for (const section of sections) {
    let ours;
    try {
      ours = plannedEntries(dir, subdir, path, section);
    } catch (error) {
      console.log(`${repo}: ${section.version} is skipped: ${error.message.split('\n')[0]}`);
      continue;
    }
    const missed = section.entries.filter((entry) => !ours.includes(entry));
    result.theirs += section.entries.length;
    result.identical += section.entries.length - missed.length;
    result.ours += ours.length;
    details.push(...missed.slice(0, 3).map((entry) => `theirs ${section.version} ${entry}`));
    details.push(
      ...ours
        .filter((entry) => !section.entries.includes(entry))
        .slice(0, 3)
        .map((entry) => `ours   ${section.version} ${entry}`),
    );
  }
  rmSync(dir, { recursive: true, force: true });
  if (result.theirs === 0) continue;
  results.push(result);
  console.log(`${repo}: ${result.identical} of ${result.theirs} identical, of ${result.ours} written`);
  if (options.verbose) for (const detail of details) console.log(`    ${detail}`);
}
rmSync(scratch, { recursive: true, force: true });

const sum = (value) => results.reduce((total, result) => total + value(result), 0);
const percent = (share) => `${(share * 100).toFixed(1)}%`;
const [identical, theirs, ours] = ['identical', 'theirs', 'ours'].map((key) => sum((result) => result[key]));
console.log(
  `identical ${identical}/${theirs} (${percent(identical / theirs)}) in ${results.length} projects; ` +
    `mean of the projects ${percent(sum((result) => result.identical / result.theirs) / results.length)}; entries written ${ours}`,
);

#!/usr/bin/env node
// Prints a list for replay.mjs: one release of each repository, its newest X.Y.Z tag.
// The release commit is the newest of the last 15 up to the tag that sets the version outside the docs, else the tagged one.
// usage: pick-releases.mjs DIR OWNER/NAME...
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const RELEASE_TAG = /^(?:[\w-]+-)?v?(\d+\.\d+\.\d+)$/;
const DOCUMENTATION = /(^|\/)(docs?\/|change(s|log)|history|news)|\.(md|rst|adoc)$/i;

const [dir, ...repositories] = process.argv.slice(2);
console.log('# repository\trelease commit\tversion\ttag\tfolder to run in');
for (const repository of repositories) {
  const base = join(dir, repository.replace('/', '+'));
  const cwd = [join(base, 'repo'), base].find(existsSync);
  const git = (...args) => execFileSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 29, stdio: 'pipe' });
  try {
    const tags = git('tag', '--merged', 'HEAD', '--sort=-version:refname', '--sort=-creatordate')
      .split('\n')
      .filter((name) => RELEASE_TAG.test(name));
    if (tags.length < 3) throw new Error('fewer than three releases');
    const [tag, before] = tags;
    const version = RELEASE_TAG.exec(tag)[1];
    const holdsVersion = new RegExp(`^\\+.*(?<![\\d.])${version.replaceAll('.', '\\.')}(?![.-]?\\w)`, 'm');
    const setsVersion = (commit) =>
      git('show', '--format=', '-U0', '--no-renames', '--diff-filter=M', commit)
        .split(/^diff --git .* b\//m)
        .some((diff) => !DOCUMENTATION.test(diff.split('\n', 1)[0]) && holdsVersion.test(diff));
    const commits = git('rev-list', '-15', '--no-merges', `refs/tags/${before}..refs/tags/${tag}`).split('\n');
    const commit = commits.filter(Boolean).find(setsVersion) ?? git('rev-parse', `refs/tags/${tag}^{commit}`);
    console.log([repository, commit.slice(0, 12), version, tag].join('\t'));
  } catch (error) {
    console.error(`${repository}: ${error.message.split('\n')[0]}`);
  }
}

// `change`: records a bump and a note for the next release.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readHistories } from '../changes/read-histories';
import { printChangeFile } from '../changes/sources/change-files';
import type { FileEdit } from '../plan/step';
import type { Package, Project } from '../project/project';
import { CHANGE_DIR } from '../support/path-kind';
import { usageError } from '../support/problem';
import { firstLine, printable } from '../support/text';

/** Those with the most commits since their last release come first. */
export async function packagesByActivity(project: Project): Promise<{ pkg: Package; commits: number }[]> {
  const histories = await readHistories(project);
  return project.packages
    .map((pkg) => ({ pkg, commits: histories.of.get(pkg)?.commits.length ?? 0 }))
    .sort((a, b) => b.commits - a.commits);
}

const WORDS_IN_NAME = 6;

/** A new change file, named after its note. `bumps` are by package name. */
export function planChangeFile({ files }: Project, bumps: ReadonlyMap<string, string>, written: string): FileEdit {
  const note = printable(written).trim();
  if (note === '') throw usageError('empty-note', 'The note is empty.', 'Say what changed with --message.');
  const words =
    firstLine(note)
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  const slug = words.slice(0, WORDS_IN_NAME).join('-').slice(0, 60);
  // A README there is no change file, and Windows keeps some names for devices.
  const stem = /^(readme|con|prn|aux|nul|(com|lpt)\d)?$/.test(slug) ? 'change' : slug;
  const dir = files.locate(CHANGE_DIR);
  for (let number = 1; ; number++) {
    const path = `${dir}/${stem}${number > 1 ? `-${number}` : ''}.md`;
    if (!files.isTracked(path) && !existsSync(join(files.root, path)))
      return { path, encoding: 'utf-8', before: null, after: printChangeFile(bumps, note), reasons: ['the change'] };
  }
}

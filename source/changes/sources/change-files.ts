// The Markdown files of `.changeset/`: front matter that gives packages their bumps, and a note.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Change } from '../../commits/change';
import type { ProjectFiles, SourceFile } from '../../files/project-files';
import { parseIndented } from '../../formats/indented';
import { batchedTexts } from '../../git/old-texts';
import type { Project } from '../../project/project';
import { isDefined } from '../../support/collections';
import { CHANGE_DIR, isChangeFile } from '../../support/path-kind';
import { refusal, warning, type Warning } from '../../support/problem';
import { listed, printable } from '../../support/text';
import { LEVELS, type Level } from '../../version/scheme';

export interface ChangeFile {
  file: SourceFile;
  /** By package name. `none` notes a change without calling for a release. */
  bumps: Map<string, Level | 'none'>;
  note: string;
}

const FRONT_MATTER = /^\s*---[ \t]*\r?\n((?:[^\n]*\n)*?)---[ \t]*(?:\r?\n([^]*))?$/;
const PLAIN_MATTER = /^(?:(?:"[\w@/.-]+"|'[\w@/.-]+'|\w[\w/.-]*): [a-z]+\n)*$/;
const TYPES = { major: undefined, minor: 'feat', patch: 'fix', none: undefined };

/** A release deletes the change files that it uses, so it skips untracked ones: git could not restore them. */
export function untrackedChangeFiles(files: ProjectFiles): string[] {
  const dir = join(files.root, CHANGE_DIR);
  const names = statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(dir) : [];
  return names.map((name) => `${CHANGE_DIR}/${name}`).filter((path) => isChangeFile(path) && !files.isTracked(path));
}

/** One that a sparse checkout leaves out is read from git, since it still decides the version. */
export async function readChangeFiles({ files, repository, head }: Project): Promise<ChangeFile[]> {
  const textAt = batchedTexts(repository.reader);
  const sources = await Promise.all(
    files.tracked.filter(isChangeFile).map(async (path): Promise<SourceFile | undefined> => {
      const file = files.read(path);
      const text = file ? undefined : await textAt(head.commit, path);
      return text === undefined ? file : { path, text, encoding: 'utf-8' };
    }),
  );
  return Promise.all(sources.filter(isDefined).map((file) => parseChangeFile(file, files)));
}

export async function parseChangeFile(file: SourceFile, files: ProjectFiles): Promise<ChangeFile> {
  const { path, text } = file;
  const invalid = (cause: string): Error =>
    refusal(
      'invalid-change-file',
      `${path} ${cause}.`,
      'Start it with lines such as "name": patch, between two lines of ---.',
      { path },
    );
  const [, matter, note = ''] = FRONT_MATTER.exec(text) ?? [];
  if (matter === undefined) throw invalid('has no front matter');
  // As tools write it, it needs no YAML parser, which takes longer to load than all the files take to read.
  const root = PLAIN_MATTER.test(matter)
    ? parseIndented(matter)
    : (await files.parse({ ...file, text: `\n${matter}` }, 'yaml')).root;
  const bumps = root.entries.map(([name, { value }]): [string, Level | 'none'] => {
    const level = [...LEVELS, 'none' as const].find((known) => known === value);
    if (!level) throw invalid(`gives ${name} the bump "${value ?? ''}", which is not major, minor, patch or none`);
    return [name, level];
  });
  return { file, bumps: new Map(bumps), note: printable(note).trim() };
}

export function printChangeFile(bumps: ReadonlyMap<string, string>, note: string): string {
  return `---\n${[...bumps].map(([name, level]) => `${JSON.stringify(name)}: ${level}\n`).join('')}---\n\n${note}\n`;
}

/** What a change file means for a package that goes by these names. */
export function changeFor({ file, bumps, note }: ChangeFile, names: readonly string[]): Change | undefined {
  const level = [...LEVELS.toReversed(), 'none' as const].find((candidate) =>
    names.some((name) => bumps.get(name) === candidate),
  );
  if (!level) return undefined;
  return {
    source: file.path,
    kind: 'change-file',
    type: TYPES[level],
    description: note,
    breaking: level === 'major' ? note : undefined,
    level: level === 'none' ? undefined : level,
    basis: `the change file says ${level}`,
    isExplicit: true,
  };
}

export function untrackedWarnings(paths: readonly string[]): Warning[] {
  const message = `Not used, because git does not track it yet: ${listed(paths)}.`;
  return paths.length > 0 ? [warning('unused-change-file', message, 'Commit it first.', { path: paths[0] })] : [];
}

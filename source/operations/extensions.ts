// What the `extension` commands do, as steps.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { extensionDir, readExtension, readManifest, type ExtensionManifest } from '../addons/extensions/manifest';
import { filesToCopy, isBelow, withSource } from '../addons/extensions/source';
import { editExtensions, type ListChange } from '../config/edit-extensions';
import type { DecodedText } from '../formats/encoding';
import { configPath, EMPTY_CONFIG } from '../plan/config-file';
import type { FileEdit } from '../plan/step';
import type { Checkout, Project } from '../project/project';
import { baseOf, dirOf, joinPath } from '../support/paths';
import { problemsOf, refusal, usageError, type Problem } from '../support/problem';
import { withoutCredentials } from '../support/secrets';
import { didYouMean } from '../support/suggest';
import { listed } from '../support/text';
import { writingTask, type Task } from './apply';

/** Where extensions are copied, relative to the config. `extension remove` deletes only folders in here. */
const COPIES = '.release-wizard/extensions';

export interface Extension extends Partial<ExtensionManifest> {
  name: string;
  /** As the config has it. */
  path: string;
  enabled: boolean;
  /** Why it cannot be read. */
  problems: readonly Problem[];
}

export interface ExtensionTask extends Task {
  extension: Extension;
}

/** One that is broken is listed too, so that it can be disabled or removed. */
export function listExtensions(checkout: Checkout): Extension[] {
  return (checkout.config.extensions ?? []).map((entry) => {
    const known = { path: entry.path, enabled: entry.enabled !== false };
    try {
      const { dir, ...manifest } = readExtension(checkout, entry);
      return { ...manifest, ...known, problems: [] };
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems) throw error;
      return { name: baseOf(joinPath(entry.path)), ...known, problems };
    }
  });
}

/** A folder of this repository is used where it is. Any other is copied in, so that every clone has it. */
export function planAdd(project: Project, source: string, signal?: AbortSignal): Promise<ExtensionTask> {
  const { root } = project.repository;
  return withSource(project, source, signal, async (folder) => {
    const manifest = readManifest(folder, withoutCredentials(source));
    const { name, entry } = manifest;
    if (listExtensions(project).some((other) => other.name === name))
      throw refusal(
        'extension-exists',
        `There is an extension named ${name} already.`,
        `Run release-wizard extension remove ${name} first.`,
      );
    const isOwn = isBelow(root, folder);
    const dir = project.files.locate(isOwn ? folder : joinPath(project.dir, COPIES, name));
    if (!isOwn && filesIn(root, dir).length > 0)
      throw refusal('extension-exists', `${dir} exists already.`, 'Delete that folder, or add it as it is.', {
        path: dir,
      });
    const copied = isOwn ? [] : filesToCopy(folder);
    if (isOwn ? !existsSync(join(folder, entry)) : !copied.some(({ path }) => path === entry))
      throw refusal(
        'invalid-extension',
        `${entry}, the entry of the extension ${name}, is not there.`,
        'Correct its extension.yaml.',
      );

    const path = posix.relative(`/${project.dir}`, `/${dir}`) || '.';
    const edits = copied.map(({ path: inner, bytes }): FileEdit => {
      const { text, encoding } = asText(bytes);
      return { path: `${dir}/${inner}`, encoding, before: null, after: text, reasons: [`a file of ${name}`] };
    });
    const programs = copied
      .filter((file) => file.isExecutable || file.path === entry)
      .map((file) => `${dir}/${file.path}`);
    const title = `Make ${listed(programs)} executable`;
    const task = writingTask(project, [await configEdit(project, { action: 'add', path }), ...edits]);
    if (!isOwn) task.plan.steps.push({ kind: 'make-executable', name: 'write', title, paths: programs });
    return { ...task, extension: { ...manifest, path, enabled: true, problems: [] } };
  });
}

export async function planSwitch(project: Project, name: string, enabled: boolean): Promise<ExtensionTask> {
  const { extension, index } = named(project, name);
  const edits = extension.enabled === enabled ? [] : [await configEdit(project, { action: 'switch', index, enabled })];
  return { ...writingTask(project, edits), extension: { ...extension, enabled } };
}

/** `uncommitted` are the files to be deleted that git could not bring back. */
export async function planRemove(project: Project, name: string): Promise<ExtensionTask & { uncommitted: string[] }> {
  const { root, reader } = project.repository;
  const { extension, index } = named(project, name);
  const dir = joinPath(project.dir, extension.path);
  const isCopy = dirOf(joinPath(extension.path)) === COPIES && extensionDir(project, extension) === dir;
  const paths = isCopy ? filesIn(root, dir) : [];
  const deletions = paths.map((path): FileEdit => {
    const { text, encoding } = asText(readFileSync(join(root, path)));
    return { path, encoding, before: text, after: null, reasons: [`a file of ${extension.name}`] };
  });
  const [indexed, changed] = (await Promise.all([reader.indexEntries(paths), reader.status()])).map(
    (files) => new Set(files.map(({ path }) => path)),
  );
  return {
    ...writingTask(project, [await configEdit(project, { action: 'remove', index }), ...deletions]),
    extension,
    uncommitted: paths.filter((path) => !indexed?.has(path) || changed?.has(path)),
  };
}

function named(project: Project, name: string): { extension: Extension; index: number } {
  const all = listExtensions(project);
  const index = all.findIndex(
    (other) => other.name === name || joinPath(other.path) === joinPath(name.replaceAll('\\', '/')),
  );
  const extension = all[index];
  if (extension) return { extension, index };
  const fix = `${didYouMean(
    name,
    all.map((other) => other.name),
  )}See release-wizard extension list.`;
  throw usageError('unknown-extension', `There is no extension named "${name}".`, fix);
}

/** Latin-1 holds any bytes, but only UTF-8 reads well in a diff. */
function asText(bytes: Buffer): DecodedText {
  const text = bytes.toString();
  return Buffer.from(text).equals(bytes)
    ? { text, encoding: 'utf-8' }
    : { text: bytes.toString('latin1'), encoding: 'latin1' };
}

function filesIn(root: string, dir: string): string[] {
  if (!existsSync(join(root, dir))) return [];
  return readdirSync(join(root, dir), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(root, `${dir}/${entry.name}`) : entry.isFile() ? [`${dir}/${entry.name}`] : [],
  );
}

async function configEdit(project: Project, change: ListChange): Promise<FileEdit> {
  const path = await configPath(project);
  const source = project.files.readAny(path);
  const after = editExtensions(path, source?.text ?? EMPTY_CONFIG, change);
  return {
    path,
    encoding: source?.encoding ?? 'utf-8',
    before: source?.text ?? null,
    after,
    reasons: ['the extensions'],
  };
}

// Where `extension add` finds an extension.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { absoluteUrl, clone } from '../../git/clone';
import type { Checkout } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { joinPath } from '../../support/paths';
import { refusal, usageError } from '../../support/problem';
import { isExecutable } from '../../support/programs';
import { withoutCredentials } from '../../support/secrets';
import { withTemporaryDir } from '../../support/temporary';

export interface ExtensionFile {
  /** From the extension's folder. */
  path: string;
  bytes: Buffer;
  isExecutable: boolean;
}

interface GitSource {
  url: string;
  folder: string;
  branch?: string;
}

/** Clutter and possible secrets, which sley does not copy either. */
const NOT_COPIED = /^(\.git|\.DS_Store|node_modules|\.env|\.secrets|.*\.key)$/;
const MAX_BYTES = 32 * 2 ** 20;

/** Reads `<url>//<folder>#<branch>`, and the forms that GitHub's pages and sley use. Undefined for a plain path. */
export function parseSource(source: string): GitSource | undefined {
  const onGithub = /^(?:https:\/\/)?(github\.com\/[\w.-]+\/[\w.-]+)(?:\/tree\/([^/]+))?\/*([^@#]*)(?:[@#](.+))?$/.exec(
    source,
  );
  if (onGithub) {
    const [, repository, inPage, folder = '', atEnd] = onGithub;
    return { url: `https://${repository}`, folder, branch: atEnd ?? inPage };
  }
  const [, url = '', folder, branch] = /^((?:[\w+]+:\/\/)?.+?)(?:\/\/(.*?))?(?:#(.+))?$/.exec(source) ?? [];
  const isGit = /^[\w+]+:\/\/|^[^/\\]{2,}:|\.git$/.test(url) || folder !== undefined || branch !== undefined;
  return isGit ? { url, folder: folder ?? '', branch } : undefined;
}

/** Gives `use` the extension's folder: the one that was named, or one in a clone that lasts for the call. */
export async function withSource<T>(
  checkout: Checkout,
  source: string,
  signal: AbortSignal | undefined,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const { repository, cwd } = checkout;
  const here = join(repository.root, cwd);
  const isFolder = existsSync(join(resolve(here, source), 'extension.yaml'));
  const parsed = isFolder ? undefined : parseSource(source);
  if (!parsed) return use(isFolder ? realpathSync.native(resolve(here, source)) : resolve(here, source));
  const timeoutSeconds = networkTimeout(checkout);
  return withTemporaryDir(async (dir) => {
    const { url, branch } = parsed;
    await clone(repository, { url: absoluteUrl(url, here), branch, timeoutSeconds, isShallow: true }, dir, { signal });
    const folder = join(dir, parsed.folder);
    if (existsSync(folder) && isBelow(dir, folder)) return use(realpathSync.native(folder));
    throw usageError(
      'invalid-extension',
      `${withoutCredentials(url)} has no folder ${parsed.folder}.`,
      'Give the folder that holds extension.yaml, after //.',
    );
  });
}

export function isBelow(dir: string, path: string): boolean {
  return `${realpathSync.native(path)}${sep}`.startsWith(`${dir}${sep}`);
}

/** A link to a file of the same extension is copied as that file. */
export function filesToCopy(folder: string): ExtensionFile[] {
  let size = 0;
  const walk = (dir: string): ExtensionFile[] =>
    readdirSync(join(folder, dir), { withFileTypes: true }).flatMap((entry) => {
      const path = joinPath(dir, entry.name);
      const file = join(folder, path);
      if (NOT_COPIED.test(entry.name)) return [];
      if (entry.isDirectory()) return walk(path);
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats?.isFile() || !isBelow(folder, file))
        throw refusal(
          'invalid-extension',
          `The extension's ${path} is not a file of its own.`,
          'Replace that link with a copy.',
        );
      if ((size += stats.size) > MAX_BYTES)
        throw refusal(
          'file-too-large',
          `The extension is larger than the limit of ${MAX_BYTES / 2 ** 20} MB.`,
          'Put it into this repository yourself, and add that folder.',
        );
      return [{ path, bytes: readFileSync(file), isExecutable: isExecutable(file) }];
    });
  return walk('');
}

import type { Document, ProjectFiles } from '../files/project-files';
import { dirOf, joinPath, relativeTo } from '../support/paths';
import { dataDetector } from './define';
import type { Pin, PinSite } from './detector';
import { firstMoved, loadSatisfies, rangePin, rangeSite } from './pins';
import { workspaceOf } from './workspaces';

const SPECIFIER = /^jsr:\/?(@[^/]+\/[^@/]+)@([^/]+)/;

export const deno = dataDetector({
  name: 'Deno',
  manifests: /^(deno|jsr)\.jsonc?$/,
  format: 'json',
  scheme: 'semver',
  async details(config, { path, definition }, files) {
    const workspace = await workspaceOf(dirOf(path), files, 'deno', (root) => denoMembers(root, files));
    return {
      workspace,
      isPrivate: !definition || config.root.get('publish').value === 'false',
      pins: workspace === undefined ? [] : await pinsOf(config, workspace, files),
    };
  },
});

export async function denoMembers(root: string, files: ProjectFiles): Promise<string[]> {
  const config =
    (await files.document(joinPath(root, 'deno.json'), 'json')) ??
    (await files.document(joinPath(root, 'deno.jsonc'), 'json'));
  const workspace = config?.root.get('workspace');
  return [workspace, workspace?.get('members')].flatMap((list) => list?.values ?? []);
}

async function pinsOf(config: Document, workspace: string, files: ProjectFiles): Promise<Pin[]> {
  const satisfies = await loadSatisfies();
  const lockPath = joinPath(workspace, 'deno.lock');
  const lock = files.isWanted(lockPath) ? await files.document(lockPath, 'json') : undefined;
  const key = relativeTo(workspace, dirOf(config.path));
  return config.root.get('imports').items.flatMap(({ value = '', span }) => {
    const [head, name, range] = SPECIFIER.exec(value) ?? [];
    if (!span || head === undefined || name === undefined || range === undefined) return [];
    const reason = `pin on ${name}`;
    const own = rangeSite(config, { span: { ...span, end: span.start + head.length } }, range, reason);
    const copies = lock ? denoCopies(lock, key, ['dependencies'], `jsr:${name}`, range, reason) : [];
    // A `jsr:` specifier allows only the operators `^` and `~`.
    const isMet = (version: string, candidate: string): boolean =>
      !candidate.startsWith('>') && satisfies(version, candidate);
    return rangePin({ target: { name }, range, sites: [own, ...copies], satisfies: isMet });
  });
}

/** The shortest form of a range, which deno.lock uses: `^2.0.0` is `2`, `^0.2.0` is `0.2`, and `^0.2.1` is `~0.2.1`. */
function normalRange(range: string): string {
  return range
    .replace(/^([\d.]+?)(\.[x*])+$/, '$1')
    .replace(/^[\^~](\d+)$/, '$1')
    .replace(/^[\^~]\d+\.\d+$/, '$&.0')
    .replace(/^\^(?=0\.[1-9])/, '~')
    .replace(/^\^([1-9]\d*)\.0\.0$/, '$1')
    .replace(/^~(\d+\.\d+)\.0$/, '$1');
}

/** The copies of a member's requirement in deno.lock, in the list at `keys`. */
export function denoCopies(
  lock: Document,
  member: string,
  keys: string[],
  name: string,
  range: string,
  reason: string,
): PinSite[] {
  const { items } = lock.root.get('workspace', ...(member === '' ? [] : ['members', member]), ...keys);
  return items.flatMap((item) => {
    const locked = item.value?.startsWith(`${name}@`) ? item.value.slice(name.length + 1) : undefined;
    const site =
      locked !== undefined && normalRange(locked) === normalRange(range) && rangeSite(lock, item, locked, reason);
    // Formats before 4 have the range as it is written.
    const isNormalized = Number(lock.root.get('version').value) >= 4;
    return site
      ? ({
          ...site,
          write: (moves) => (isNormalized ? normalRange(firstMoved(moves)) : firstMoved(moves)),
        } satisfies PinSite)
      : [];
  });
}

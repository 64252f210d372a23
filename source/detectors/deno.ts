import type { Document, ProjectFiles } from '../files/project-files';
import { isDefined } from '../support/collections';
import { dirOf, joinPath, relativeTo } from '../support/paths';
import { dataDetector } from './define';
import type { Pin } from './detector';
import { loadSatisfies } from './pins';
import { siteWithin } from './sites';
import { workspaceOf } from './workspaces';

const SPECIFIER = /^jsr:\/?(@[^/]+\/[^@/]+)@([^/]+)/;
const PINNED_VERSION = /[^:/]@[\^~]?(\d[\d.]*(?:[-+][\w.+-]*)?)(?:\/|$)/;

export const deno = dataDetector({
  name: 'Deno',
  manifests: /^(deno|jsr)\.jsonc?$/,
  format: 'json',
  scheme: 'semver',
  async details(config, { path, definition }, files) {
    const workspace = await workspaceOf(dirOf(path), files, 'deno', (root) => memberGlobs(root, files));
    return {
      workspace,
      isPrivate: !definition || config.root.get('publish').value === 'false',
      pins: workspace === undefined ? [] : await pinsOf(config, workspace, files),
    };
  },
});

async function memberGlobs(root: string, files: ProjectFiles): Promise<string[]> {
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
  const locked = lock?.root.get('workspace', ...(key === '' ? [] : ['members', key]), 'dependencies').items ?? [];
  return config.root.get('imports').items.flatMap((specifier) => {
    const [, name, range] = SPECIFIER.exec(specifier.value ?? '') ?? [];
    if (name === undefined || range === undefined) return [];
    const reason = `pin on ${name}`;
    const copies = locked
      .filter(({ value }) => value === `jsr:${name}@${range}`)
      .map((copy) => lock && siteWithin(lock, copy, PINNED_VERSION, reason));
    const sites = [siteWithin(config, specifier, PINNED_VERSION, reason), ...copies].filter(isDefined);
    return [{ target: { name }, sites, accepts: (version: string) => satisfies(version, range) }];
  });
}

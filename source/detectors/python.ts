import type { ProjectFiles } from '../files/project-files';
import { isDefined } from '../support/collections';
import { dirOf, joinPath } from '../support/paths';
import type { Detector, VersionSite } from './detector';
import { DEFINITION, siteOf } from './sites';

export const python: Detector = {
  name: 'Python',
  manifests: /^pyproject\.toml$/,
  async read(path, files) {
    const manifest = await files.document(path, 'toml');
    if (!manifest) return undefined;
    const tables = [manifest.root.get('project'), manifest.root.get('tool', 'poetry')].filter((table) => table.exists);
    if (tables.length === 0) return undefined;
    const name = tables.map((table) => table.get('name').value).find(isDefined);
    const [definition, ...copies] = tables
      .map((table) => siteOf(manifest, table.get('version'), DEFINITION))
      .filter(isDefined);
    const locked = name === undefined ? [] : await lockEntries(dirOf(path), name, files);
    return { path, name, scheme: 'pep440', definition, references: [...copies, ...locked] };
  },
};

async function lockEntries(dir: string, name: string, files: ProjectFiles): Promise<VersionSite[]> {
  const lock = await files.document(joinPath(dir, 'uv.lock'), 'toml');
  if (!lock) return [];
  const normalName = name.toLowerCase().replace(/[-_.]+/g, '-');
  return lock.root
    .get('package')
    .items.filter((entry) => entry.get('name').value === normalName && !entry.get('source', 'registry').exists)
    .map((entry) => siteOf(lock, entry.get('version'), `lock entry of ${name}`))
    .filter(isDefined);
}

// An extension is a folder with an extension.yaml, in the form that sley defines.
import { isAbsolute, join } from 'node:path';
import type { Config } from '../../config/schema';
import { readTextIfExists } from '../../files/durable';
import { resolveInside } from '../../files/inside';
import { parsing } from '../../files/project-files';
import { parseYaml } from '../../formats/yaml';
import type { Checkout } from '../../project/project';
import { joinPath } from '../../support/paths';
import { refusal } from '../../support/problem';
import { didYouMean } from '../../support/suggest';
import { listed } from '../../support/text';

export const MANIFEST = 'extension.yaml';
const SCHEMA_VERSION = '1';
/** sley accepts the last two as well, but never runs them. */
const KNOWN_HOOKS = ['pre-bump', 'post-bump', 'pre-release', 'validate'];

export type ExtensionEntry = NonNullable<Config['extensions']>[number];

export interface ExtensionManifest {
  name: string;
  version: string;
  description: string;
  /** The program, from the extension's folder. */
  entry: string;
  hooks: string[];
}

/** The folder of a configured extension, as a path of the repository. */
export function extensionDir({ repository, dir }: Checkout, { path }: ExtensionEntry): string {
  return resolveInside(repository.root, isAbsolute(path) ? path : joinPath(dir, path));
}

export function readExtension(checkout: Checkout, entry: ExtensionEntry): ExtensionManifest & { dir: string } {
  const dir = extensionDir(checkout, entry);
  return { ...readManifest(join(checkout.repository.root, dir), dir), dir };
}

/** `shownAs` names the folder in problems. */
export function readManifest(folder: string, shownAs: string): ExtensionManifest {
  const path = `${shownAs && `${shownAs}/`}${MANIFEST}`;
  const invalid = (cause: string, fix: string): Error =>
    refusal('invalid-extension', `${path} ${cause}.`, fix, { path });
  const text = readTextIfExists(join(folder, MANIFEST));
  if (text === undefined) throw invalid('does not exist', "Give the path of the extension's own folder.");
  const root = parsing(path, 'YAML', () => parseYaml(text));
  const field = (key: string): string => root.get(key).value ?? '';
  if (!['', '0', SCHEMA_VERSION].includes(field('schema_version')))
    throw invalid(`has schema_version ${field('schema_version')}`, `Only ${SCHEMA_VERSION} is understood.`);
  const missing = ['name', 'version', 'description', 'entry'].filter((key) => field(key) === '');
  if (missing.length > 0) throw invalid(`has no ${listed(missing, 4)}`, 'Add what is missing.');

  const [name, entry] = [field('name'), joinPath(field('entry'))];
  if (!/^\w[\w.-]*$/.test(name))
    throw invalid(`has the name "${name}"`, 'Use only letters, digits and _.-, since it names a folder.');
  if (isAbsolute(entry) || entry.split(/[\\/]/).includes('..'))
    throw invalid('has an entry outside its folder', 'Move the program into that folder.');
  const hooks = [root.get('hooks').value ?? root.get('hooks').values].flat();
  const unknown = hooks.find((hook) => !KNOWN_HOOKS.includes(hook));
  if (unknown !== undefined)
    throw invalid(`has the hook "${unknown}"`, `${didYouMean(unknown, KNOWN_HOOKS)}Use pre-bump or post-bump.`);
  return { name, version: field('version'), description: field('description'), entry, hooks };
}

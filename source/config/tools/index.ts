import { join } from 'node:path';
import { readIfExists } from '../../files/durable';
import { parsing } from '../../files/project-files';
import { decode, EncodingError } from '../../formats/encoding';
import { isDefined } from '../../support/collections';
import { joinPath } from '../../support/paths';
import { collecting, refusal } from '../../support/problem';
import { CONFIG_FILE, SEMANTIC_RELEASE_FILES } from '../file-names';
import { asRecord, type Data, type ToolFolder, type Translation, type Translator } from './translator';

export interface Tool {
  name: string;
  /** The first of these that exists is its config. A file that many tools share counts only if `section` matches in it. */
  files: string[];
  section?: RegExp;
  /** It reads the folder that it is run in. The others read the repository's root. */
  isLocal?: boolean;
  load: () => Promise<{ translate: Translator }>;
}

const SHARED_FILES = ['package.json', 'pyproject.toml', 'setup.cfg'];

/** The tools whose settings every release reads. Where two set the same key, the later wins. */
export const TOOLS: Tool[] = [
  { name: 'Lerna', files: ['lerna.json'], load: () => import('./lerna') },
  { name: 'release-please', files: ['release-please-config.json'], load: () => import('./release-please') },
  {
    name: 'semantic-release',
    files: ['package.json', ...SEMANTIC_RELEASE_FILES, CONFIG_FILE],
    section: /"release"\s*:\s*\{/,
    isLocal: true,
    load: () => import('./semantic-release'),
  },
  { name: 'Changesets', files: ['.changeset/config.json'], load: () => import('./changesets') },
];

export interface ToolConfig extends Translation {
  tool: string;
  file: string;
}

/** The settings of the other release tools that this repository is set up for. `dir` is our config's folder. */
export async function readToolConfigs(root: string, dir: string): Promise<ToolConfig[]> {
  const configs: (ToolConfig | undefined)[] = [];
  for (const tool of TOOLS) configs.push(await readToolConfig(tool, root, dir));
  return configs.filter(isDefined);
}

export async function readToolConfig(
  { name, files, section, isLocal, load }: Tool,
  root: string,
  dir: string,
): Promise<ToolConfig | undefined> {
  const home = isLocal ? dir : '';
  const folder = folderAt(root, home);
  const file = files.find((one) =>
    SHARED_FILES.includes(one) ? section?.test(folder.text(one) ?? '') : folder.text(one) !== undefined,
  );
  const translation = file === undefined ? undefined : await (await load()).translate(file, folder);
  return translation && { ...translation, tool: name, file: joinPath(home, file ?? '') };
}

function folderAt(root: string, dir: string): ToolFolder {
  const text = (name: string): string | undefined => {
    const bytes = readIfExists(join(root, dir, name));
    try {
      return bytes && decode(bytes).text;
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      const path = joinPath(dir, name);
      throw refusal('unreadable-file', `${path} cannot be read: ${error.message}.`, 'Save it as UTF-8.', { path });
    }
  };
  return {
    text,
    async data(name) {
      const source = text(name);
      if (source === undefined) return {};
      if (name.endsWith('.toml')) {
        const { parseTomlData } = await import('../../formats/toml');
        return parsing(joinPath(dir, name), 'TOML', () => parseTomlData(source));
      }
      const asJson = async (): Promise<Data> => {
        const { parseJsonData } = await import('../../formats/json');
        return asRecord(parsing(joinPath(dir, name), 'JSON', () => parseJsonData(source)));
      };
      if (/\.json[c5]?$/.test(name)) return asJson();
      // A file with no extension is YAML to those tools, so a key without quotes may stand among JSON.
      const json = source.trimStart().startsWith('{') ? await collecting([], asJson) : undefined;
      if (json) return json;
      const { parseYamlData } = await import('../../formats/yaml');
      return asRecord(parsing(joinPath(dir, name), 'YAML', () => parseYamlData(source)));
    },
  };
}

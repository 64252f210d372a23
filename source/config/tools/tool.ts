// How a release tool's config is found.
import { isRecord } from '../../support/collections';
import { tableAt, type Data, type ToolFolder, type Translator } from './translator';

/** A file that may or may not configure the tool, such as package.json. */
export interface SharedPlace {
  file: string;
  /** A word that such a config must hold. A file without it is not parsed. */
  mention: string;
  holds: (data: Data) => boolean | Promise<boolean>;
}

export interface Tool {
  name: string;
  /** In the order in which the tool itself looks. The first that exists is its config. */
  places: readonly (string | SharedPlace)[];
  /** The GitHub Action that runs it. Its step counts as the config if no place has one. */
  action?: RegExp;
  /** It reads the folder that it is run in. The others read the repository's root. */
  isLocal?: boolean;
  /** Projects also use it for other work than releases, so its config beside another tool's is no surprise. */
  hasOtherUses?: boolean;
  /** A config that cannot be parsed refuses the release. For the others it is a warning. */
  refusesIfBroken?: boolean;
  load: () => Promise<{ translate: Translator }>;
}

/** A table in a shared file, such as `[tool.commitizen]`. */
export const section = (file: string, ...keys: string[]): SharedPlace => ({
  file,
  mention: keys.at(-1) ?? '',
  holds: (data) => isRecord(tableAt(data, ...keys.slice(0, -1))[keys.at(-1) ?? '']),
});

export const withEndings = (name: string, endings: readonly string[]): string[] =>
  endings.map((ending) => `${name}.${ending}`);

export const SCRIPT_ENDINGS = ['js', 'ts', 'mjs', 'cjs', 'mts', 'cts'];

export const isScript = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

/** In package.json: a key of the tool's own, or a script that runs it. Being a dependency is not enough. */
export const inPackageJson = (program: string): SharedPlace => ({
  file: 'package.json',
  mention: program,
  holds: (data) =>
    typeof data[program] === 'object' ||
    Object.values(tableAt(data, 'scripts')).some((script) => String(script).split(/\s+/).includes(program)),
});

/** Its own detector reports a broken manifest. */
const MANIFESTS = ['package.json', 'pyproject.toml', 'Cargo.toml'];

export async function findConfig({ places, action }: Tool, folder: ToolFolder): Promise<string | undefined> {
  for (const place of places) {
    if (typeof place === 'string') {
      if (folder.text(place) !== undefined) return place;
    } else if (folder.peek(place.file).includes(place.mention)) {
      const data = await (MANIFESTS.includes(place.file) ? folder.dataIfValid : folder.data)(place.file);
      if (await place.holds(data)) return place.file;
    }
  }
  return action && (await folder.steps(action)).find(({ uses }) => action.test(uses))?.file;
}

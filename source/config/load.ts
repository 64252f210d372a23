import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { readIfExists } from '../files/durable';
import { parsing } from '../files/project-files';
import { decode, EncodingError } from '../formats/encoding';
import { isRecord } from '../support/collections';
import { ancestorsOf, joinPath } from '../support/paths';
import { ProblemError, usageError } from '../support/problem';
import { lineAt } from '../support/text';
import { CONFIG_FILE, OWN_KEY, SECOND_CONFIG_FILE } from './file-names';
import { merged } from './merge';
import type { Config } from './schema';
import { readToolConfigs } from './tools';
import type { OtherTools } from './tools/other-tools';
import type { Origin } from './validate';

/** The keys that flags set to true or false. */
const SWITCHES: readonly string[] = [
  'commit',
  'tag',
  'push',
  'changelog',
  'sign',
  'publishing',
  'strict',
] satisfies (keyof Config)[];

const OVERRIDES = { name: 'The options' };

export interface LoadedConfig {
  config: Config;
  /** The project's config file, if it has one. */
  file?: string;
  /** The folder that paths in the config start from. */
  dir: string;
  /** Absent if the repository is set up for no other release tool. */
  otherTools?: OtherTools;
}

interface ConfigRequest {
  root: string;
  /** The working folder, as a path of the repository. */
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** From `--config`. */
  file?: string;
  /** Leave the project's own config unread, as when it is about to be replaced. */
  skipProjectConfig?: boolean;
  /** From flags. */
  overrides: Config;
}

interface Layer {
  data: unknown;
  origin: Origin;
  /** The file holds only another tool's settings, so ours may still be in package.json or pyproject.toml. */
  isAnotherTools: boolean;
}

/** Weakest first: the user-wide file, other tools' settings, the project's config, variables, flags. */
export async function loadConfig(request: ConfigRequest): Promise<LoadedConfig> {
  const { env } = request;
  const userFile = join(env.XDG_CONFIG_HOME || join(env.HOME ?? homedir(), '.config'), OWN_KEY, 'config.json');
  const project = request.skipProjectConfig ? undefined : await findProjectLayers(request);
  const user = await readLayer(userFile, userFile);
  if (!isRecord(request.overrides)) (await import('./validate')).validateConfig(request.overrides, OVERRIDES);
  const overrides = Object.fromEntries(Object.entries(request.overrides).filter(([, value]) => value !== undefined));
  const place = { file: project?.layers.at(-1)?.origin.name, dir: project?.dir ?? '' };

  // Most runs have only boolean flags, which need no validation. Skip loading the schema then.
  const isPlain =
    !user &&
    !project &&
    !Object.keys(env).some((name) => name.startsWith('RELEASE_WIZARD_')) &&
    Object.entries(overrides).every(([key, value]) => SWITCHES.includes(key) && typeof value === 'boolean');
  const [userWide = {}, ...layers]: Config[] = isPlain
    ? [{}, overrides]
    : await validated([user, ...(project?.layers ?? [])], env, overrides);
  const own = layers.reduce(merged, {});
  const config = merged(userWide, own);
  if (request.skipProjectConfig || config.otherTools === false) return { ...place, config };
  const { configs, warnings } = await readToolConfigs(request.root, place.dir);
  if (configs.length + warnings.length === 0) return { ...place, config };
  const layered = (await import('./tools/layers')).withTools(configs, { dir: place.dir, userWide, own });
  const otherTools = { ...layered.otherTools, warnings: [...warnings, ...layered.otherTools.warnings] };
  return { ...place, config: layered.config, otherTools };
}

async function validated(
  files: readonly (Layer | undefined)[],
  env: NodeJS.ProcessEnv,
  overrides: Config,
): Promise<Config[]> {
  const { configFromEnv, validateConfig } = await import('./validate');
  return [
    ...files.map((layer) => (layer ? validateConfig(layer.data, layer.origin) : {})),
    ...configFromEnv(env),
    validateConfig(overrides, OVERRIDES),
  ];
}

/** The file in this very folder that holds the project's config. */
export async function projectConfigIn(root: string, dir: string): Promise<string | undefined> {
  const project = await findProjectLayers({ root, cwd: dir });
  return project?.dir === dir
    ? project.layers.findLast(({ isAnotherTools }) => !isAnotherTools)?.origin.name
    : undefined;
}

async function findProjectLayers({
  root,
  cwd,
  file,
}: Pick<ConfigRequest, 'root' | 'cwd' | 'file'>): Promise<{ layers: Layer[]; dir: string } | undefined> {
  if (file !== undefined) {
    const layer = await readLayer(resolve(root, cwd, file), file);
    if (!layer)
      throw usageError(
        'no-config',
        `${file} does not exist, or holds no release-wizard settings.`,
        'Check the path given to --config.',
      );
    return { layers: [layer], dir: cwd };
  }
  for (const dir of ancestorsOf(cwd)) {
    const layers: Layer[] = [];
    for (const name of [SECOND_CONFIG_FILE, CONFIG_FILE, 'package.json', 'pyproject.toml']) {
      const layer = await readLayer(join(root, dir, name), joinPath(dir, name));
      if (layer) layers.push(layer);
      if (layer && !layer.isAnotherTools) break;
    }
    if (layers.length > 0) return { layers, dir };
  }
  return undefined;
}

async function readLayer(path: string, name: string): Promise<Layer | undefined> {
  const bytes = readIfExists(path);
  if (!bytes) return undefined;
  const isManifest = ['package.json', 'pyproject.toml'].includes(basename(path));
  try {
    const { text, encoding } = decode(bytes);
    if (isManifest && !text.includes(OWN_KEY)) return undefined;
    // The code page cannot be detected, and a wrong guess would put garbled text into commits and files.
    if (!isManifest && encoding === 'latin1')
      throw new EncodingError(`line ${lineAt(text, text.search(/[\x80-\xff]/))} is in a legacy code page`);
    const isToml = path.endsWith('.toml');
    const parse = isToml
      ? (await import('../formats/toml')).parseTomlData
      : (await import('../formats/json')).parseJsonData;
    const whole = parsing(name, isToml ? 'TOML' : 'JSON', () => parse(text));
    const holder = isToml && isRecord(whole) ? whole.tool : whole;
    const embedded = isRecord(holder) ? holder[OWN_KEY] : undefined;
    const data = isManifest ? embedded : await ownSettings(whole, embedded);
    return data === undefined
      ? undefined
      : { data, origin: { name, text }, isAnotherTools: data !== whole && embedded === undefined };
  } catch (error) {
    if (error instanceof ProblemError) throw new ProblemError('usage', error.problems);
    if (!(error instanceof EncodingError)) throw error;
    if (isManifest) return undefined; // Its detector reports it.
    throw usageError('invalid-config', `${name} cannot be read: ${error.message}.`, 'Save it as UTF-8.');
  }
}

/** If another tool uses the file too, our settings are under our name, and its own are translated. */
async function ownSettings(whole: unknown, embedded: unknown): Promise<unknown> {
  return embedded ?? ((await import('./tools/shared-name')).isAnotherTools(whole) ? {} : whole);
}

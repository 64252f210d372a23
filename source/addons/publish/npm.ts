import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Config } from '../../config/schema';
import type { ProjectFiles } from '../../files/project-files';
import { DataNode } from '../../formats/node';
import type { PackageManager, Packing } from '../../plan/step';
import type { Project } from '../../project/project';
import { unique } from '../../support/collections';
import { isWithin, joinPath } from '../../support/paths';
import type { Problem } from '../../support/problem';
import { withoutCredentials } from '../../support/secrets';
import { escapeRegExp } from '../../support/text';
import { styles } from '../../version/styles';
import { distTagOf } from './dist-tag';
import { option, optionIn, withoutOptions, type NamedManifest, type Publisher } from './publisher';
import { scopeOf } from './registries/npm';
import { ignoresScripts, ownRegistry } from './settings/javascript';
import { isNativePnpm, isNpmWorkspace, packageManager } from './settings/package-manager';

/** Ranges that only the workspace's own tool can turn into versions. */
const LOCAL_RANGE = /^(workspace|catalog):/;
export const DEPENDENCY_KEYS = ['dependencies', 'peerDependencies', 'optionalDependencies', 'devDependencies'];
export const BUILD_SCRIPTS = ['prepublishOnly', 'prepack', 'prepare'];

/** What each tool runs before it publishes, and not before it packs. */
const BEFORE_PACKING: Record<PackageManager, string[]> = {
  npm: ['prepublishOnly'],
  pnpm: ['prepublishOnly', 'prepublish'],
  yarn: ['prepublish', 'prepare', 'prepublishOnly'],
  berry: ['prepublish'],
  bun: ['prepublishOnly'],
};

export const npm: Publisher = {
  key: 'npm',
  manifests: /^package\.json$/,
  takesStamps: true,
  async registryOf(found, project) {
    const { asked, configDir } = await setupOf(found, project);
    return { kind: 'npm', args: asked, cwd: configDir };
  },
  async plan(found, release, { project, options }, args) {
    const { name, dir, path, workspace } = found;
    const setup = await setupOf(found, project);
    const { settings, manifest, tool, folder, scope, asked } = setup;
    const version = styles.semver(release.version);
    const [localRange] = localRanges(manifest);
    // In a member's folder, older versions of npm publish the member whatever folder they are given.
    const runIn = folder !== undefined && tool === 'npm' ? (workspace ?? dir) : undefined;
    const target = runIn === undefined ? [] : [`./${posix.relative(`/${runIn}`, `/${folder}`)}`];
    const stage = settings.stage ? ['stage'] : [];
    const scoped = (prefix: string): string[] => option(`${prefix}@${scope}:registry`, scope && settings.registry);
    const registry = option('registry', settings.registry);
    const commands = {
      npm: ['npm', ...stage, 'publish', ...target, ...(runIn === undefined ? [...registry, ...scoped('')] : asked)],
      // pnpm would refuse a release branch, and untracked files.
      pnpm: ['pnpm', ...stage, 'publish', '--no-git-checks', ...registry, ...scoped(setup.isNative ? 'config.' : '')],
      yarn: ['yarn', 'publish', `--new-version=${version}`, '--no-git-tag-version', ...registry],
      berry: ['yarn', 'npm', 'publish', ...(settings.stage ? ['--staged'] : [])],
      bun: ['bun', 'publish', ...option('registry', setup.chosen && withoutCredentials(setup.chosen))],
    };
    const tag = options.distTag ?? distTagOf(release, settings.tag, manifest.get('publishConfig', 'tag').value);
    const access = options.access ?? settings.access;
    const overridden = [...(options.distTag ? ['tag'] : []), ...(access ? ['access'] : [])];
    const fillsRanges = tool !== 'npm' && tool !== 'yarn';
    const buildsItself = runIn === undefined && BUILD_SCRIPTS.some((script) => manifest.get('scripts', script).exists);
    const exactly = `[\\\\"]*${escapeRegExp(version)}(?![\\w+-]|\\.\\w)`;
    return {
      package: name,
      version,
      tool,
      command: [
        ...commands[tool],
        ...option('tag', tag),
        ...option('access', access),
        ...withoutOptions(args, overridden),
      ],
      env: tool === 'berry' && settings.registry ? { YARN_NPM_PUBLISH_REGISTRY: settings.registry } : undefined,
      packing: packingOf(
        setup,
        target,
        args.includes('--ignore-scripts') || ignoresScripts(tool, project.repository, dir),
        [...registry, ...option('tag', tag), ...option('access', access)],
      ),
      isStaged: settings.stage,
      alreadyThere: `EPUBLISHCONFLICT|this package is already present|[Cc]annot publish over (?:existing version|[a-z ]+versions?:? ${exactly})`,
      needsTerminal: true,
      runIn,
      builtManifest:
        folder === undefined || buildsItself
          ? undefined
          : { path: joinPath(folder, 'package.json'), mayNameSiblings: fillsRanges },
      packs: folder === undefined ? packedGlobs(manifest) : [],
      prebuilt: buildsItself ? [] : folder === undefined ? untrackedFolders(manifest, dir, project.files) : [folder],
      problem: localRange && !fillsRanges && folder === undefined ? unfilledRange(path, localRange, tool) : undefined,
    };
  },
};

interface Setup {
  settings: Exclude<NonNullable<Config['publishWith']>['npm'], false | undefined>;
  manifest: DataNode;
  tool: PackageManager;
  /** It is a pnpm that publishes without npm. */
  isNative: boolean;
  /** From `publishConfig.directory`. */
  folder?: string;
  scope?: string;
  /** The registry that the config or the manifest names. */
  chosen?: string;
  /** The arguments that make npm query the registry that the tool would use. */
  asked: string[];
  /** The folder whose .npmrc the tool reads. */
  configDir: string;
}

async function setupOf({ name, dir, path, workspace }: NamedManifest, project: Project): Promise<Setup> {
  const { config, files, repository } = project;
  const settings = config.publishWith?.npm || {};
  const manifest = (await files.document(path, 'json'))?.root ?? DataNode.missing;
  const own = manifest.get('publishConfig');
  const manager = await packageManager(dir, files, settings.tool);
  // Outside a workspace, Bun's users publish with npm, which alone has trusted publishing.
  const isLoneBun =
    manager === 'bun' && !settings.tool && workspace === undefined && localRanges(manifest).length === 0;
  const usualTool = isLoneBun ? 'npm' : manager;
  const directory = own.get('directory').value;
  const folder = directory && joinPath(dir, directory) !== dir ? joinPath(dir, directory) : undefined;
  // Only pnpm knows publishConfig.directory, and of the others only npm can be given a folder.
  const tool = folder !== undefined && usualTool !== 'pnpm' ? 'npm' : usualTool;
  const isNative = tool === 'pnpm' && (await isNativePnpm(project, dir));

  const scope = scopeOf(name);
  // A scope's registry beats the general one, wherever each is set.
  const registryWords = (general: string | undefined, scoped = general): string[] => [
    ...option('registry', general),
    ...option(`@${scope}:registry`, scope && scoped),
  ];
  const given = optionIn(settings.args ?? [], 'registry');
  const givenForScope = optionIn(settings.args ?? [], `@${scope}:registry`);
  const general = own.get('registry').value;
  const isYarn = usualTool === 'yarn' || usualTool === 'berry';
  const chosen = isYarn ? (general ?? settings.registry) : (settings.registry ?? general);
  const asked =
    usualTool !== 'npm' && (usualTool !== 'pnpm' || isNative)
      ? registryWords(
          (isYarn ? general : undefined) ??
            given ??
            settings.registry ??
            (isNative ? own.get(`@${scope}:registry`).value : undefined) ??
            general ??
            (await ownRegistry(usualTool, repository, dir, scope)),
        )
      : registryWords(given ?? chosen, givenForScope ?? settings.registry ?? own.get(`@${scope}:registry`).value ?? '');
  const readsRoot =
    tool === 'npm'
      ? isNpmWorkspace(files, workspace) || folder !== undefined
      : !existsSync(join(repository.root, dir, '.npmrc'));
  const configDir = readsRoot ? (workspace ?? dir) : dir;
  return { settings, manifest, tool, isNative, folder, scope, chosen, asked: asked.map(withoutCredentials), configDir };
}

/** `target` is the folder that npm is given, whose manifest is a build's and is not known yet. */
function packingOf(
  { manifest, tool, configDir }: Setup,
  target: string[],
  skipsScripts: boolean,
  options: string[],
): Packing {
  const program = tool === 'berry' ? 'yarn' : tool;
  const has = (script: string): boolean =>
    !skipsScripts && target.length === 0 && Boolean(manifest.get('scripts', script).value);
  // npm shows its options to a script, as npm_config_tag and so on.
  const shown = tool === 'npm' ? options : [];
  const run = (scripts: string[]): string[][] =>
    scripts.filter(has).map((script) => [program, 'run', script, ...shown]);
  const quietly =
    skipsScripts && tool !== 'berry' ? [tool === 'pnpm' ? '--config.ignore-scripts=true' : '--ignore-scripts'] : [];
  const command = {
    npm: ['npm', 'pack', ...target, ...quietly, ...shown, '--loglevel=error', '--pack-destination'],
    pnpm: ['pnpm', 'pack', ...quietly, '--pack-destination'],
    yarn: ['yarn', 'pack', ...quietly, '--filename'],
    berry: ['yarn', 'pack', '--out'],
    bun: ['bun', 'pm', 'pack', ...quietly, '--destination'],
  }[tool];
  // The packed archive is uploaded only to avoid running scripts twice. Otherwise the folder is published, for which
  // npm also records the commit. Yarn 2 cannot upload an archive, and a `publish` script needs the folder.
  const isUploaded = tool !== 'berry' && !has('publish') && [...BEFORE_PACKING[tool], ...BUILD_SCRIPTS].some(has);
  const upload = {
    args: tool === 'yarn' ? ['--ignore-scripts'] : [],
    cwd: tool === 'npm' ? configDir : undefined,
    after: run(['postpublish']),
  };
  return {
    before: run(BEFORE_PACKING[tool]),
    command,
    fileName: program === 'yarn' ? 'package.tgz' : undefined,
    upload: isUploaded ? upload : undefined,
  };
}

/** Each as `"oar": "workspace:*"`. */
export function localRanges(manifest: DataNode): string[] {
  return DEPENDENCY_KEYS.flatMap((key) => manifest.get(key).entries)
    .filter(([, { value = '' }]) => LOCAL_RANGE.test(value))
    .map(([name, { value }]) => `"${name}": "${value}"`);
}

export function unfilledRange(path: string, range: string, tool: string): Problem {
  return {
    code: 'unpublishable-range',
    message: `${path} has ${range}, which ${tool === 'yarn' ? 'Yarn 1' : tool} would publish as it is. Nobody could install that.`,
    fix: 'Write a version range there, or publish with pnpm, Bun, or Yarn 2 or later ("publishWith": { "npm": { "tool": … } }).',
    path,
  };
}

function packedGlobs(manifest: DataNode): string[] {
  const entries = manifest.get('files').exists ? manifest.get('files').values : ['**'];
  const globs = entries.map((entry) => entry.replace(/^(!?)\.?\//, '$1').replace(/\/$/, ''));
  const never = [
    'node_modules/**',
    '.npmrc',
    '.npmignore',
    '.gitignore',
    '.DS_Store',
    '*.orig',
    '.*.swp',
    '._*',
    'npm-debug.log',
  ];
  const locks = ['package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lockb'];
  return [
    ...globs.flatMap((glob) => [glob, `${glob}/**`]),
    ...never.map((name) => `!**/${name}`),
    ...locks.map((name) => `!${name}`),
  ];
}

/** With "main": "dist/index.js" and nothing tracked in dist/, that folder comes from a build. */
function untrackedFolders(manifest: DataNode, dir: string, files: ProjectFiles): string[] {
  const paths = (node: DataNode): string[] => (node.value === undefined ? node.items.flatMap(paths) : [node.value]);
  const folders = ['files', 'main', 'module', 'bin', 'exports']
    .flatMap((key) => paths(manifest.get(key)).map((path) => (key === 'files' ? `${path}/` : path)))
    .flatMap((path) => /^(?:\.?\/)?([a-z][\w-]*)\//.exec(path)?.[1] ?? []);
  return unique(folders)
    .map((folder) => joinPath(dir, folder))
    .filter((folder) => !files.tracked.some((path) => path === folder || isWithin(folder, path)));
}

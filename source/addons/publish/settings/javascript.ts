// What pnpm, Yarn and Bun are set to. npm is asked for its own settings.
import { join } from 'node:path';
import type { PackageManager } from '../../../plan/step';
import { ancestorsOf } from '../../../support/paths';
import { escapeRegExp } from '../../../support/text';
import { below, documentsOf, homeOf, pathsAbove, textsOf, valuesAt, type Place } from './files';

type OtherTool = Exclude<PackageManager, 'npm'>;

const YARN_DEFAULT = 'https://registry.yarnpkg.com';
const NPM_DEFAULT = 'https://registry.npmjs.org/';

function npmrcPaths({ root, env }: Place, dir: string): string[] {
  const user = env.npm_config_userconfig ?? env.NPM_CONFIG_USERCONFIG;
  return [
    ...ancestorsOf(dir).map((folder) => join(root, folder, '.npmrc')),
    ...(user ? [user] : below(homeOf(env), '.npmrc')),
  ];
}

function pnpmHomePaths({ env }: Place): string[] {
  const folders = [
    ...below(env.XDG_CONFIG_HOME, 'pnpm'),
    ...below(env.LOCALAPPDATA, 'pnpm/config'),
    ...['.config/pnpm', 'Library/Preferences/pnpm'].flatMap((path) => below(homeOf(env), path)),
  ];
  return folders.flatMap((folder) => ['auth.ini', 'rc', 'config.yaml'].flatMap((name) => below(folder, name)));
}

/** Of `key=value` as in .npmrc, `key "value"` as in .yarnrc, and `key: value`. */
function linesOf(paths: readonly string[], key: string): (string | undefined)[] {
  const line = new RegExp(`^"?${escapeRegExp(key)}"?[ \\t=:]+["']?([^"'\\s]+)`, 'm');
  return textsOf(paths).map((text) => line.exec(text)?.[1]);
}

/** The first that is not empty, with `${NAME}`, `${NAME-default}` and `${NAME:-default}` filled in as by a shell. */
function firstOf(env: NodeJS.ProcessEnv, values: (string | undefined)[]): string | undefined {
  const filled = (text: string): string =>
    text.replace(
      /\$\{(\w+)(:?)(?:-([^}]*))?\}/g,
      (_, name: string, colon: string, fallback: string | undefined) =>
        (colon && env[name] === '' ? undefined : env[name]) ?? fallback ?? '',
    );
  return values.map((value) => value && filled(value)).find(Boolean);
}

/** Where the tool publishes. For pnpm, that is one that publishes without npm. Undefined if it is where npm does. */
export async function ownRegistry(tool: OtherTool, place: Place, dir: string, scope = ''): Promise<string | undefined> {
  const { env } = place;
  if (tool === 'berry') {
    const settings = await documentsOf('yaml', pathsAbove(place, dir, '.yarnrc.yml'));
    return firstOf(env, [
      ...valuesAt(settings, 'npmScopes', scope, 'npmPublishRegistry'),
      env.YARN_NPM_PUBLISH_REGISTRY,
      ...valuesAt(settings, 'npmPublishRegistry'),
      env.YARN_NPM_REGISTRY_SERVER,
      ...valuesAt(settings, 'npmRegistryServer'),
      YARN_DEFAULT,
    ]);
  }
  if (tool === 'bun') {
    const settings = await documentsOf('toml', pathsAbove(place, dir, 'bunfig.toml', '.bunfig.toml'));
    const nodes = [['scopes', scope], ['scopes', `@${scope}`], ['registry']].flatMap((keys) =>
      settings.map((node) => node.get('install', ...keys)),
    );
    return firstOf(
      env,
      nodes.map((node) => node.value ?? node.get('url').value),
    );
  }
  if (tool === 'pnpm') {
    const settings = await documentsOf('yaml', pathsAbove(place, dir, 'pnpm-workspace.yaml'));
    const paths = [...npmrcPaths(place, dir), ...pnpmHomePaths(place)];
    return firstOf(env, [
      ...valuesAt(settings, 'registries', `@${scope}`),
      ...linesOf(paths, `@${scope}:registry`),
      env.pnpm_config_registry,
      env.PNPM_CONFIG_REGISTRY,
      ...valuesAt(settings, 'registries', 'default'),
      ...valuesAt(settings, 'registry'),
      ...linesOf(paths, 'registry'),
      NPM_DEFAULT,
    ]);
  }
  // Yarn 1 reads .npmrc before .yarnrc.
  const paths = [...pathsAbove(place, dir, '.npmrc'), ...pathsAbove(place, dir, '.yarnrc')];
  return firstOf(env, [
    ...linesOf(paths, `@${scope}:registry`),
    env.npm_config_registry,
    env.NPM_CONFIG_REGISTRY,
    env.YARN_REGISTRY,
    ...linesOf(paths, 'registry'),
  ]);
}

/** The token that the tool would send to this registry, from a place that npm does not read. */
export async function ownToken(
  tool: PackageManager,
  place: Place,
  dir: string,
  { url, scope = '' }: { url: string; scope?: string },
): Promise<string | undefined> {
  const { env } = place;
  const isThere = (other: string | undefined): boolean => {
    const bare = (text = ''): string => text.replace(/^(https?:)?\/\/|\/+$/g, '');
    return bare(firstOf(env, [other])) === bare(url);
  };
  if (tool === 'yarn') return env.YARN_AUTH_TOKEN || env.NPM_AUTH_TOKEN || undefined;
  if (tool === 'pnpm')
    return firstOf(
      env,
      linesOf(pnpmHomePaths(place), `${url.replace(/^https?:/, '').replace(/\/?$/, '/')}:_authToken`),
    );
  if (tool === 'berry') {
    const settings = await documentsOf('yaml', pathsAbove(place, dir, '.yarnrc.yml'));
    const ofRegistry = settings.flatMap((node) => node.get('npmRegistries').entries).filter(([key]) => isThere(key));
    return firstOf(env, [
      ...valuesAt(settings, 'npmScopes', scope, 'npmAuthToken'),
      ...ofRegistry.map(([, node]) => node.get('npmAuthToken').value),
      env.YARN_NPM_AUTH_TOKEN,
      ...valuesAt(settings, 'npmAuthToken'),
    ]);
  }
  if (tool !== 'bun') return undefined;
  const settings = await documentsOf('toml', pathsAbove(place, dir, 'bunfig.toml', '.bunfig.toml'));
  const entries = settings.flatMap((node) => [...node.get('install', 'scopes').items, node.get('install', 'registry')]);
  const token = entries.find((node) => isThere(node.get('url').value))?.get('token').value;
  return firstOf(env, [token?.replace(/^\$(\w+)$/, '$${$1}')]);
}

/** Whether anything that the tool reads looks like a login, for any registry. If not, it is certain to have none. */
export function mayHaveLogin(tool: OtherTool, place: Place, dir: string): boolean {
  const { env } = place;
  const paths = {
    pnpm: [...npmrcPaths(place, dir), ...pathsAbove(place, dir, 'pnpm-workspace.yaml'), ...pnpmHomePaths(place)],
    yarn: [...npmrcPaths(place, dir), ...pathsAbove(place, dir, '.npmrc', '.yarnrc')],
    berry: pathsAbove(place, dir, env.YARN_RC_FILENAME ?? '.yarnrc.yml'),
    bun: [
      ...npmrcPaths(place, dir),
      ...pathsAbove(place, dir, 'bunfig.toml', '.bunfig.toml'),
      ...['.bunfig.toml', '.npmrc'].flatMap((name) => below(env.XDG_CONFIG_HOME, name)),
    ],
  }[tool];
  const texts = textsOf(paths);
  // A plugin can log in, and these files fill variables that we do not see.
  const isOpaque =
    texts.some((text) =>
      /^(plugins|injectEnvironmentFiles)\b|^[^#;\n]*(npmrc-?auth-?file|\/\/[^\s/]+@)/im.test(text),
    ) ||
    ((tool === 'berry' || tool === 'bun') && textsOf(pathsAbove(place, dir, '.env.yarn', '.env')).length > 0);
  const logins = texts.flatMap((text) => [
    ...text.matchAll(
      /^[^#;\n]*?(?:auth(?:Token|Ident)?|token(?:Helper)?|password|username|certfile)"?[ \t=:]+["']?([^"'\s]*)/gim,
    ),
  ]);
  const variables =
    tool === 'berry' ? /^YARN_NPM_AUTH_/i : /^(p?npm_config|yarn|bun)_.*(auth|token|password)|^NPM_AUTH_TOKEN$/i;
  return (
    isOpaque ||
    firstOf(
      env,
      logins.map(([, value]) => value),
    ) !== undefined ||
    Object.entries(env).some(([name, value]) => value && variables.test(name))
  );
}

/** Yarn from 2 on runs a workspace's own scripts whatever it is set to. */
export function ignoresScripts(tool: PackageManager, place: Place, dir: string): boolean {
  const { env } = place;
  const setting = firstOf(env, [
    env.npm_config_ignore_scripts,
    env.NPM_CONFIG_IGNORE_SCRIPTS,
    ...(tool === 'pnpm' ? linesOf(pathsAbove(place, dir, 'pnpm-workspace.yaml'), 'ignoreScripts') : []),
    ...(tool === 'yarn' ? linesOf(pathsAbove(place, dir, '.yarnrc'), 'ignore-scripts') : []),
    ...linesOf(npmrcPaths(place, dir), 'ignore-scripts'),
  ]);
  return tool !== 'berry' && setting === 'true';
}

/** The access that Yarn from 2 on, or pnpm, has in settings that npm does not read. */
export function ownAccess(tool: PackageManager, place: Place, dir: string): string | undefined {
  const { env } = place;
  if (tool === 'pnpm') return firstOf(env, linesOf(pathsAbove(place, dir, 'pnpm-workspace.yaml'), 'access'));
  return tool === 'berry'
    ? firstOf(env, [env.YARN_NPM_PUBLISH_ACCESS, ...linesOf(pathsAbove(place, dir, '.yarnrc.yml'), 'npmPublishAccess')])
    : undefined;
}

/** npm's own list of its settings does not show whether `latest` was written or is the default. */
export function setsTag(place: Place, dir: string): boolean {
  const { env } = place;
  return (
    firstOf(env, [env.npm_config_tag, env.NPM_CONFIG_TAG, ...linesOf(npmrcPaths(place, dir), 'tag')]) !== undefined
  );
}

// Where uv and twine upload to, and with which login.
import type { DataNode } from '../../../formats/node';
import { optionIn } from '../publisher';
import { below, documentsOf, homeOf, pathsAbove, valuesAt, type Place } from './files';

export interface PythonIndex {
  uploadUrl?: string;
  indexUrl?: string;
}

const PYPI = { uploadUrl: 'https://upload.pypi.org/legacy/', indexUrl: 'https://pypi.org/simple/' };
export const WELL_KNOWN = new Map([
  ['pypi', PYPI],
  ['testpypi', { uploadUrl: 'https://test.pypi.org/legacy/', indexUrl: 'https://test.pypi.org/simple/' }],
]);

export interface PythonTarget extends PythonIndex {
  /** `user:password`, as the tool would send it. */
  login?: string;
  /** A keyring or another store may have a login. */
  mayHaveLogin: boolean;
}

export const isPyPi = ({ uploadUrl }: PythonIndex): boolean => wellKnown(uploadUrl) !== undefined;

const wellKnown = (uploadUrl: string | undefined): PythonIndex | undefined =>
  [...WELL_KNOWN.values()].find((known) => known.uploadUrl === uploadUrl?.replace(/\/?$/, '/'));

/** What this publishing command would do, by its words, the variables and the tool's files. */
export async function pythonTarget(place: Place, dir: string, command: readonly string[]): Promise<PythonTarget> {
  const target = await (command[0] === 'uv' ? uvTarget : twineTarget)(place, dir, command);
  // GitLab, Gitea and Forgejo serve the index below the address that they take uploads at.
  const onForge = /^.*\/api\/.*packages\/(?:[^/]+\/)?pypi(?=\/?$)/.exec(target.uploadUrl ?? '')?.[0];
  return {
    ...target,
    indexUrl: target.indexUrl ?? wellKnown(target.uploadUrl)?.indexUrl ?? (onForge && `${onForge}/simple/`),
  };
}

const loginOf = (user: string | undefined, password: string | undefined): string | undefined =>
  password ? `${user || '__token__'}:${password}` : undefined;

async function uvTarget(place: Place, dir: string, command: readonly string[]): Promise<PythonTarget> {
  const { env } = place;
  const configHome = env.XDG_CONFIG_HOME ?? env.APPDATA ?? below(homeOf(env), '.config')[0];
  const settings: DataNode[] = [
    ...(await documentsOf('toml', [...[env.UV_CONFIG_FILE ?? []].flat(), ...pathsAbove(place, dir, 'uv.toml')])),
    ...(await documentsOf('toml', pathsAbove(place, dir, 'pyproject.toml'))).map((node) => node.get('tool', 'uv')),
    ...(await documentsOf('toml', below(configHome, 'uv/uv.toml'))),
  ];
  const setting = (name: string, variable: string): string | undefined =>
    [optionIn(command, name), env[variable], ...valuesAt(settings, name)].find(Boolean);
  const named = optionIn(command, 'index') ?? (env.UV_PUBLISH_INDEX || undefined);
  const index = settings.flatMap((node) => node.get('index').items).find((node) => node.get('name').value === named);
  const ofIndex = (key: string): string | undefined =>
    env[`UV_INDEX_${named?.toUpperCase().replace(/\W/g, '_')}_${key}`];
  const login =
    loginOf(undefined, setting('token', 'UV_PUBLISH_TOKEN')) ??
    loginOf(setting('username', 'UV_PUBLISH_USERNAME'), setting('password', 'UV_PUBLISH_PASSWORD')) ??
    loginOf(ofIndex('USERNAME'), ofIndex('PASSWORD'));
  const stores = [
    ...['.netrc', '.local/share/uv/credentials/credentials.toml'].flatMap((path) => below(homeOf(env), path)),
    ...below(env.XDG_DATA_HOME, 'uv/credentials/credentials.toml'),
  ];
  return {
    uploadUrl: named ? index?.get('publish-url').value : (setting('publish-url', 'UV_PUBLISH_URL') ?? PYPI.uploadUrl),
    indexUrl: named ? index?.get('url').value : setting('check-url', 'UV_PUBLISH_CHECK_URL'),
    login,
    mayHaveLogin:
      Boolean(setting('keyring-provider', 'UV_KEYRING_PROVIDER') ?? env.NETRC ?? env.UV_CREDENTIALS_DIR) ||
      command.some((word) => /^-[pt]/.test(word)) ||
      (await documentsOf('ini', stores)).length > 0,
  };
}

async function twineTarget({ env }: Place, _: string, command: readonly string[]): Promise<PythonTarget> {
  const words = command.map((word) => (word === '-r' ? '--repository' : word));
  const url = optionIn(words, 'repository-url') ?? (env.TWINE_REPOSITORY_URL || undefined);
  const name = optionIn(words, 'repository') ?? (env.TWINE_REPOSITORY || 'pypi');
  const file = optionIn(words, 'config-file') ?? env.TWINE_CONFIG_FILE;
  // With a URL, twine does not read .pypirc.
  const pypirc = url ? [] : await documentsOf('ini', file ? [file] : below(homeOf(env), '.pypirc'));
  const setting = (key: string): string | undefined =>
    [optionIn(words, key), env[`TWINE_${key.toUpperCase()}`], ...valuesAt(pypirc, name, key)].find(Boolean);
  return {
    uploadUrl: url ?? valuesAt(pypirc, name, 'repository')[0] ?? WELL_KNOWN.get(name)?.uploadUrl,
    login: loginOf(setting('username'), setting('password')),
    mayHaveLogin:
      Boolean(
        file ?? env.PYTHON_KEYRING_BACKEND ?? setting('username') ?? valuesAt(pypirc, 'server-login', 'password')[0],
      ) || command.some((word) => /^-[pu]/.test(word)),
  };
}

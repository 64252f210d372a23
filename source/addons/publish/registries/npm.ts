// Asks through npm, which knows the user's registries, proxies, certificates and logins.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from '../../../git/types';
import { cacheFor } from '../../../support/collections';
import type { RunResult } from '../../../support/process';
import { isInstalled } from '../../../support/programs';
import { runCommand } from '../../../support/run-command';
import { withTemporaryDir } from '../../../support/temporary';
import { jsonObject } from '../../../support/web';
import { option, optionIn } from '../publisher';
import { ownToken } from '../settings/javascript';
import { registryUnreachable, type Lookup, type RegistryClient } from './listing';

/** If the registry needs a login to list versions, the check is skipped: publishing may still work. */
const NOT_ALLOWED = /^(E401|E403|ENEEDAUTH|EOTP|EBADDEVENGINES)$/;
/** What npm needs to start, beyond the wait for its answer. */
const START_MS = 30_000;

interface Answer extends RunResult {
  json: Record<string, unknown>;
  error: { code?: string; summary?: string; detail?: string };
}

export const scopeOf = (name: string): string | undefined => /^@([^/]+)\//.exec(name)?.[1];
const argsOf = ({ registry }: Lookup): string[] => (registry?.kind === 'npm' ? registry.args : []);
const folderOf = ({ registry, cwd }: Lookup): string => (registry?.kind === 'npm' ? (registry.cwd ?? cwd) : cwd);

/** Undefined if npm is not installed. */
async function askNpm(
  repository: Repository,
  lookup: Lookup,
  [verb = '', ...words]: string[],
  signal?: AbortSignal,
): Promise<Answer | undefined> {
  const cwd = folderOf(lookup);
  if (!isInstalled('npm', join(repository.root, cwd), repository.env)) return undefined;
  const timeoutMs = Math.ceil(lookup.timeoutSeconds * 1000);
  const options = [
    '--json',
    '--prefer-online',
    '--no-update-notifier',
    '--fetch-retries=0',
    `--fetch-timeout=${timeoutMs}`,
  ];
  const userConfig = option('userconfig', optionIn(lookup.command, 'userconfig'));
  const result = await runCommand(
    repository,
    {
      command: ['npm', verb, ...options, ...userConfig, ...words],
      cwd,
      // Otherwise npm.cmd would prefer a node.exe in the package's folder.
      env: {
        NoDefaultCurrentDirectoryInExePath: '1',
        ...(verb !== 'config' && (await loginVariable(repository, lookup))),
      },
    },
    { what: `npm ${verb}`, mayFail: true, signal, timeoutMs: timeoutMs + START_MS },
  );
  const parsed = jsonObject(result.stdout.toString());
  // npm 12 gives a list where earlier versions gave its only item.
  const json = (Array.isArray(parsed) && typeof parsed[0] === 'object' ? (parsed[0] ?? {}) : parsed) as Answer['json'];
  return { ...result, json, error: json.error ?? {} };
}

/** Gives npm the token that another tool keeps for this registry. */
async function loginVariable(repository: Repository, lookup: Lookup): Promise<Record<string, string>> {
  const { tool } = lookup;
  const url = optionIn(argsOf(lookup), 'registry');
  if (!url || (tool !== 'pnpm' && tool !== 'yarn' && tool !== 'berry' && tool !== 'bun')) return {};
  const token = await ownToken(tool, repository, lookup.cwd, { url, scope: scopeOf(lookup.package) });
  return token ? { [`npm_config_${url.replace(/^https?:/, '').replace(/\/?$/, '/')}:_authToken`]: token } : {};
}

/** Folders with no .npmrc of their own share one answer. */
function configKey({ root }: Repository, lookup: Lookup): string {
  return existsSync(join(root, folderOf(lookup), '.npmrc')) ? folderOf(lookup) : ':none';
}

export interface NpmSettings {
  /** npm's own. */
  version?: string;
  /** The registry of the package. */
  url?: string;
  /** That registry was set for the package's scope. */
  isScopeRegistry: boolean;
  values: Record<string, unknown>;
}

const configs = cacheFor<Promise<Answer | undefined>>();

export async function npmSettings(repository: Repository, lookup: Lookup, signal?: AbortSignal): Promise<NpmSettings> {
  const read = (): Promise<Answer | undefined> => askNpm(repository, lookup, ['config', 'list'], signal);
  const values = (await configs(repository, configKey(repository, lookup), read))?.json ?? {};
  const text = (key: string): string | undefined => (typeof values[key] === 'string' ? values[key] : undefined);
  const scoped = `@${scopeOf(lookup.package)}:registry`;
  const args = argsOf(lookup);
  const url = optionIn(args, scoped) ?? text(scoped) ?? optionIn(args, 'registry') ?? text('registry');
  return { version: text('npm-version'), url, isScopeRegistry: text(scoped) !== undefined, values };
}

export const isNpmjs = (url = ''): boolean => /^https?:\/\/registry\.(npmjs\.(org|com)|yarnpkg\.com)(\/|$)/.test(url);

/** `unknown` is for a registry that has no `whoami`, or does not answer it. */
export type NpmLogin = 'accepted' | 'rejected' | 'none' | 'unknown';

const logins = cacheFor<Promise<NpmLogin>>();

/** It is asked once for each `owner`, so that a rehearsal can ask again after the hooks. */
export async function npmLogin(
  owner: object,
  repository: Repository,
  lookup: Lookup,
  signal?: AbortSignal,
): Promise<NpmLogin> {
  const { url } = await npmSettings(repository, lookup, signal);
  if (url === undefined) return 'unknown';
  const whoami = (...words: string[]): Promise<Answer | undefined> =>
    askNpm(repository, lookup, ['whoami', `--registry=${url}`, ...words], signal);
  return logins(
    owner,
    `${configKey(repository, lookup)} ${url} ${lookup.tool} ${scopeOf(lookup.package)}`,
    async () => {
      const { code, error } = (await whoami()) ?? {};
      if (code === 0) return 'accepted';
      if (error?.code === 'E401') return 'rejected';
      if (error?.code !== 'ENEEDAUTH') return 'unknown';
      // npm says the same if the registry names no user. Offline, it does so only if it has no login to send.
      const offline = await withTemporaryDir((dir) => whoami('--offline', '--no-prefer-online', `--cache=${dir}`));
      return offline?.error.code === 'ENEEDAUTH' ? 'none' : 'unknown';
    },
  );
}

export async function isDeprecated(
  repository: Repository,
  lookup: Lookup,
  version: string,
  signal?: AbortSignal,
): Promise<boolean> {
  const words = ['view', ...argsOf(lookup), '--', `${lookup.package}@${version}`, 'deprecated'];
  return /\w/.test((await askNpm(repository, lookup, words, signal))?.stdout.toString() ?? 'unknown');
}

export const npmRegistry: RegistryClient = {
  async list(repository, lookup, signal) {
    const view = async (...words: string[]): Promise<Answer | undefined> => {
      const answer = await askNpm(repository, lookup, ['view', ...argsOf(lookup), '--', ...words], signal);
      if (!answer || NOT_ALLOWED.test(answer.error.code ?? '')) return undefined;
      if (answer.code === 0 || answer.error.code === 'E404') return answer;
      const cause = answer.exceeded ? 'it did not answer in time' : (answer.error.summary ?? 'npm view failed');
      throw registryUnreachable(repository, lookup, cause);
    };
    const all = await view(lookup.package, 'name', 'versions', 'dist-tags', 'time');
    if (all?.code !== 0) return all && { versions: [] };
    const {
      versions,
      time,
      'dist-tags': tags,
    } = all.json as { versions?: string[] | string; time?: object; 'dist-tags'?: { latest?: string } };
    if (versions !== undefined) {
      const listed = new Set([versions].flat());
      const unpublished = Object.keys(time ?? {}).filter((key) => /^\d/.test(key) && !listed.has(key));
      return { versions: [...listed], unpublished, latest: tags?.latest };
    }
    // npm prints nothing for a package that has no `latest`, and for an answer that is no package.
    const exact = await view(`${lookup.package}@${lookup.version}`, 'version');
    // npm takes the name in its message from the answer.
    if (exact?.code !== 0)
      return exact && { versions: [], isPartial: true, isMalformed: exact.error.detail?.includes("'undefined@") };
    return /\d/.test(exact.stdout.toString()) ? { versions: [lookup.version], isPartial: true } : undefined;
  },

  download: (repository, lookup, { version }, signal) =>
    withTemporaryDir(async (dir) => {
      const words = [
        '--ignore-scripts',
        '--no-workspaces',
        `--pack-destination=${dir}`,
        '--',
        `${lookup.package}@${version}`,
      ];
      await askNpm(repository, lookup, ['pack', ...argsOf(lookup), ...words], signal);
      const [file] = readdirSync(dir);
      return file === undefined ? undefined : readFileSync(join(dir, file));
    }),

  isPublic: async (repository, lookup, signal) => isNpmjs((await npmSettings(repository, lookup, signal)).url),
};

// isomorphic-git writes, unless the repository has something that it would get wrong or skip.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { refusal, type ProblemError } from '../support/problem';
import { bypassesProxy, httpProxy } from '../support/proxy-variables';
import { indexPath, isPartialClone, unsupportedStorage } from './git-dir';
import { activeHooks, COMMIT_HOOKS } from './hooks';
import { readIndex } from './index-file';
import { remoteUrls, writtenUrls } from './push-target';
import type { Adapter, GitSetup, Repository } from './types';

export interface AdapterChoice {
  adapter: Adapter;
  /** Why system git takes over. */
  why?: string;
}

/**
 * Above these sizes system git is faster: isomorphic-git reads whole packs, rewrites the index for each file, and hashes
 * in JavaScript.
 */
const LARGE = { indexBytes: 100_000, packBytes: 2_000_000, plannedFiles: 12, plannedBytes: 100_000, tags: 6 };

/** The reason to use system git, or a falsy value if it does not apply. */
type Condition = string | false | undefined;
const first = (conditions: Condition[]): string | undefined => conditions.find(Boolean) || undefined;

export function needsSystemGit(operation: string, why: string): ProblemError {
  return refusal(
    'needs-system-git',
    `The ${operation} needs system git, because ${why}.`,
    'Use --git auto, with git installed.',
  );
}

function choose(
  repository: Repository,
  operation: string,
  required: () => Condition[],
  preferred: () => Condition[] = () => [],
): AdapterChoice {
  if (repository.mode === 'system') return { adapter: 'system', why: 'it was asked for' };
  // Size comes first, so that a large index is not read just to find another reason.
  const speedReason = repository.hasSystemGit ? first(preferred()) : undefined;
  const isShared =
    repository.config.isOn('core.sharedrepository') && repository.config.get('core.sharedrepository') !== 'umask';
  const why =
    speedReason ??
    unsupportedStorage(repository) ??
    first([
      isShared && 'core.sharedRepository is set',
      hookAmong(repository, ['reference-transaction']),
      ...required(),
    ]);
  if (why === undefined) return { adapter: 'isomorphic' };
  if (!repository.hasSystemGit) throw needsSystemGit(operation, why);
  return { adapter: 'system', why };
}

function hookAmong(repository: Repository, names: readonly string[]): Condition {
  const [hook] = activeHooks(repository, names);
  return hook && `there is a ${hook} hook`;
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function sizeReason(repository: Repository): Condition {
  const packs = join(repository.commonDir, 'objects/pack');
  const packBytes = existsSync(packs)
    ? readdirSync(packs).reduce((sum, name) => sum + sizeOf(join(packs, name)), 0)
    : 0;
  return (sizeOf(indexPath(repository)) > LARGE.indexBytes || packBytes > LARGE.packBytes) && 'the repository is large';
}

interface CommitFacts {
  paths: readonly string[];
  sign: boolean;
  verify: boolean;
  hasStagedWork: boolean;
}

export async function chooseForCommit(
  repository: Repository,
  { paths, sign, verify, hasStagedWork }: CommitFacts,
): Promise<AdapterChoice> {
  const encoding = repository.config.get('i18n.commitencoding');
  const hooks = verify ? COMMIT_HOOKS : ['prepare-commit-msg', 'post-commit'];
  const choice = choose(
    repository,
    'commit',
    () => [
      sign && 'it is signed',
      hookAmong(repository, hooks),
      encoding && !/^utf-?8$/i.test(encoding) && 'i18n.commitEncoding is set',
      readIndex(indexPath(repository)).unsupported,
    ],
    () => [
      sizeReason(repository),
      paths.length > LARGE.plannedFiles && 'many files change',
      paths.some((path) => sizeOf(join(repository.root, path)) > LARGE.plannedBytes) && 'a large file changes',
      hasStagedWork && 'other changes are staged',
    ],
  );
  if (choice.adapter === 'system') return choice;
  const attributes = [...(await repository.reader.attributes(paths))];
  return choose(repository, 'commit', () =>
    attributes.flatMap(([path, set]) =>
      ['filter', 'ident', 'working-tree-encoding'].map(
        (name) => set[name] && set[name] !== 'unset' && `${path} has the ${name} attribute`,
      ),
    ),
  );
}

export function chooseForTag(repository: Repository, sign: boolean, tagCount: number): AdapterChoice {
  return choose(
    repository,
    'tag',
    () => [sign && 'it is signed'],
    () => [sizeReason(repository), tagCount > LARGE.tags && 'many tags are made'],
  );
}

export function chooseForPush(repository: Repository, remote: string, verify: boolean): AdapterChoice {
  const { config } = repository;
  const urls = remoteUrls(repository, remote);
  const [url = ''] = urls;
  const proxy = gitProxy(repository, remote, url);
  return choose(
    repository,
    'push',
    () => [
      (!/^https?:\/\//.test(url) || !URL.canParse(url)) &&
        (writtenUrls(repository, remote).length === 0
          ? 'there is no remote'
          : `the remote is not an HTTP(S) URL${writtenUrls(repository, remote).includes(url) ? '' : ' after insteadOf'}`),
      urls.length > 1 && 'the remote has several URLs',
      verify && hookAmong(repository, ['pre-push']),
      proxy && !httpProxy(proxy) && 'the proxy is not an HTTP(S) one',
      (config.forUrl('http', /^(ssl|cookiefile|pinnedpubkey)/, url).length > 0 ||
        Object.keys(repository.env).some((name) => name.startsWith('GIT_SSL_'))) &&
        url.startsWith('https') &&
        'git has its own TLS settings',
      (config.get('push.pushoption') || config.isOn('push.gpgsign') || config.isOn('push.recursesubmodules')) &&
        'push options are set',
      isPartialClone(repository) && 'this is a partial clone',
    ],
    // Git knows more ways to sign in to a proxy.
    () => [proxy && 'a proxy is set', sizeReason(repository)],
  );
}

/** The proxy that git would use. Like curl, it ignores `HTTP_PROXY` in capitals. */
export function gitProxy({ config, env }: GitSetup, remote: string, url: string): string | undefined {
  if (!/^https?:/.test(url) || !URL.canParse(url) || bypassesProxy(new URL(url), env)) return undefined;
  const variables = [
    ...(url.startsWith('https:') ? ['https_proxy', 'HTTPS_PROXY'] : ['http_proxy']),
    'all_proxy',
    'ALL_PROXY',
  ];
  const configured = config.get(`remote.${remote}.proxy`) ?? config.forUrl('http', /^proxy$/, url).at(-1);
  // An empty setting switches the proxy off.
  return (configured === undefined ? variables.map((name) => env[name]) : [configured]).find(Boolean);
}

// A sparse index: https://doc.rust-lang.org/cargo/reference/registry-index.html
import type { Repository } from '../../../git/types';
import { cacheFor } from '../../../support/collections';
import { jsonObject, request, type WebAnswer } from '../../../support/web';
import { cargoRegistry as settingsOf, CRATES_IO } from '../settings/cargo';
import type { Lookup, RegistryClient } from './listing';

interface Index {
  url: string;
  /** The template of a crate's address. */
  downloads: string;
  /** Only if the registry asks for one. */
  token?: string;
}

async function get(
  { env }: Repository,
  { timeoutSeconds }: Lookup,
  url: string,
  token?: string,
  signal?: AbortSignal,
): Promise<WebAnswer | undefined> {
  const headers = { 'cache-control': 'no-cache', ...(token && { authorization: token.trim() }) };
  const answer = await request(url, { headers, timeoutSeconds, env, signal });
  return 'silence' in answer ? undefined : answer;
}

const indexes = cacheFor<Promise<Index | undefined>>();

/** Cargo has its own proxy and certificates, so if we cannot reach the index, the check is skipped. */
async function openIndex(repository: Repository, lookup: Lookup, signal?: AbortSignal): Promise<Index | undefined> {
  const { registry } = lookup;
  if (registry?.kind !== 'cargo') return undefined;
  const url = registry.indexUrl.replace(/\/?$/, '/');
  return indexes(repository, url, async () => {
    const open = await get(repository, lookup, `${url}config.json`, undefined, signal);
    const isClosed = open?.status === 401 || jsonObject(open?.text ?? '')['auth-required'] === true;
    const token = isClosed ? (await settingsOf(repository, lookup.cwd, registry.name)).token : undefined;
    const answer = token ? await get(repository, lookup, `${url}config.json`, token, signal) : open;
    const { dl } = jsonObject(answer?.text ?? '');
    return answer?.status === 200 && typeof dl === 'string' ? { url, downloads: dl, token } : undefined;
  });
}

/** The folders that a crate's file lies in. */
function prefixOf(name: string): string {
  return name.length < 3
    ? `${name.length}`
    : name.length === 3
      ? `3/${name.charAt(0)}`
      : `${name.slice(0, 2)}/${name.slice(2, 4)}`;
}

export const cargoRegistry: RegistryClient = {
  async list(repository, lookup, signal) {
    const index = await openIndex(repository, lookup, signal);
    const name = lookup.package.toLowerCase();
    const answer =
      index && (await get(repository, lookup, `${index.url}${prefixOf(name)}/${name}`, index.token, signal));
    if (answer?.status !== 200) return [404, 410, 451].includes(answer?.status ?? 0) ? { versions: [] } : undefined;
    const entries = answer.text.split('\n').map(jsonObject);
    const versionsOf = (some: typeof entries): string[] =>
      some.flatMap(({ vers }) => (typeof vers === 'string' ? vers : []));
    const versions = versionsOf(entries);
    return versions.length === 0 && answer.text.trim() !== ''
      ? { versions, isPartial: true, isMalformed: true }
      : { versions, yanked: versionsOf(entries.filter(({ yanked }) => yanked === true)) };
  },

  async download(repository, lookup, { version }, signal) {
    const index = await openIndex(repository, lookup, signal);
    if (!index) return undefined;
    const crate = lookup.package;
    const values: Record<string, string> = {
      crate,
      version,
      prefix: prefixOf(crate),
      lowerprefix: prefixOf(crate.toLowerCase()),
    };
    const template = index.downloads.includes('{') ? index.downloads : `${index.downloads}/{crate}/{version}/download`;
    const url = template.replace(/\{(\w+)\}/g, (marker, key: string) => values[key] ?? marker);
    const isSameHost = URL.canParse(url) && new URL(url).origin === new URL(index.url).origin;
    const answer = await get(repository, lookup, url, isSameHost ? index.token : undefined, signal);
    return answer?.status === 200 ? answer.bytes : undefined;
  },

  isPublic: (_, { registry }) => Promise.resolve(registry?.kind === 'cargo' && registry.name === CRATES_IO),
};

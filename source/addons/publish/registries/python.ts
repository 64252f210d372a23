// A simple index, in the HTML of PEP 503 or the JSON of PEP 691.
import type { Repository } from '../../../git/types';
import { pluck, unique, uniqueBy } from '../../../support/collections';
import { jsonObject, request, type WebAnswer } from '../../../support/web';
import { schemes } from '../../../version/schemes';
import { pythonTarget, WELL_KNOWN } from '../settings/python';
import { registryUnreachable, type Listing, type Lookup, type RegistryClient } from './listing';

const EXTENSION = /\.(whl|tar\.gz|zip)$/;

const originOf = (url = ''): string | undefined => (URL.canParse(url) ? new URL(url).origin : undefined);

/** The tool's login goes only to the host that the tool itself sends it to, and never to PyPI, which needs none. */
async function get(
  repository: Repository,
  lookup: Lookup,
  url: string,
  signal?: AbortSignal,
): Promise<WebAnswer | { silence: string }> {
  const { uploadUrl, login } = await pythonTarget(repository, lookup.cwd, [lookup.command].flat());
  const needsLogin = login && originOf(uploadUrl) === originOf(url) && !isPyPi(url);
  const headers = {
    accept: 'application/vnd.pypi.simple.v1+json, text/html;q=0.1, */*;q=0.01',
    ...(needsLogin && { authorization: `Basic ${Buffer.from(login.trim()).toString('base64')}` }),
  };
  return request(url, { headers, timeoutSeconds: lookup.timeoutSeconds, env: repository.env, signal });
}

const isPyPi = (url: string): boolean =>
  [...WELL_KNOWN.values()].some(({ indexUrl }) => originOf(indexUrl) === originOf(url));

/** A file's name holds its version: sail_cloth-1.1.0-py3-none-any.whl. */
export function versionOfFile(packageName: string, file: string): string | undefined {
  if (!EXTENSION.test(file)) return undefined;
  const name = new RegExp(`^([^-_.]+[-_.]+){${packageName.split(/[-_.]+/).length}}`);
  const [version = ''] = file.replace(EXTENSION, '').replace(name, '').split('-');
  return schemes.pep440.parse(version) && version;
}

function linksIn(text: string): { name: string; url: string; isYanked: boolean }[] | undefined {
  if (!/^\s*[[{]/.test(text))
    return [...text.matchAll(/<a\s((?:"[^"]*"|[^">])*)>([^<]*)</gi)].map(([, attributes = '', name = '']) => ({
      name: name.trim(),
      url: /href=["']?([^"'\s]+)/i.exec(attributes)?.[1] ?? '',
      isYanked: attributes.includes('data-yanked'),
    }));
  const { files } = jsonObject(text) as { files?: ({ filename?: unknown; url?: unknown; yanked?: unknown } | null)[] };
  if (!Array.isArray(files)) return undefined;
  return files.map((file) => ({
    name: String(file?.filename),
    url: String(file?.url),
    isYanked: Boolean(file?.yanked),
  }));
}

export const pythonIndex: RegistryClient = {
  async list(repository, lookup, signal): Promise<Listing | undefined> {
    const { registry } = lookup;
    if (registry?.kind !== 'python') return undefined;
    const name = encodeURIComponent(lookup.package.toLowerCase().replace(/[-_.]+/g, '-'));
    const page = `${registry.indexUrl.replace(/\/$/, '')}/${name}/`;
    const answer = await get(repository, lookup, page, signal);
    if ('silence' in answer || answer.status >= 500) {
      if (registry.isInferred) return undefined;
      throw registryUnreachable(
        repository,
        lookup,
        'silence' in answer ? answer.silence : `it answered ${answer.status}`,
      );
    }
    // A private index wants another login, or sends us on to PyPI, where the name may be someone else's.
    if (answer.status !== 200) return answer.status === 404 ? { versions: [] } : undefined;
    const links = linksIn(answer.text);
    if (!links) return { versions: [], isPartial: true, isMalformed: true };
    const files = uniqueBy(links, (link) => link.name).flatMap((link) => {
      const version = versionOfFile(lookup.package, link.name);
      return version && URL.canParse(link.url, page) ? { ...link, version, url: new URL(link.url, page).href } : [];
    });
    const kept = new Set(
      pluck(
        files.filter(({ isYanked }) => !isYanked),
        'version',
      ),
    );
    const versions = unique(pluck(files, 'version'));
    return { versions, yanked: versions.filter((version) => !kept.has(version)), files };
  },

  async download(repository, lookup, { version, listing, like }, signal) {
    // What follows the version says which Python and system a wheel is for.
    const kindOf = (name: string): string => /(-[^-]+){3}\.whl$/.exec(name)?.[0] ?? EXTENSION.exec(name)?.[0] ?? '';
    const file = listing.files?.find((other) => other.version === version && kindOf(other.name) === kindOf(like));
    const answer = file && (await get(repository, lookup, file.url, signal));
    return answer && 'bytes' in answer && answer.status === 200 ? answer.bytes : undefined;
  },

  isPublic: (_, { registry }) => Promise.resolve(registry?.kind === 'python' && isPyPi(registry.indexUrl)),
};

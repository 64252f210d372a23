// The stand-in's routes for releases and their files.
import { createHash } from 'node:crypto';
import type { components, operations } from '@octokit/openapi-types';
import type { Answer, Call, ForgeStandIn } from './forge';

type Asset = Partial<components['schemas']['release-asset']>;
type Release = Partial<Omit<components['schemas']['release'], 'assets'>> & { assets: Asset[] };
type NewRelease = operations['repos/create-release']['requestBody']['content']['application/json'];

export interface StoredFile {
  id: number;
  name: string;
  content: string;
  /** GitHub leaves a file in another state than `uploaded` when its upload breaks off. */
  state?: Asset['state'];
}

/** The fields that were sent, with the files. */
export type StoredRelease = { id: number; tag_name: string; draft?: boolean; files: StoredFile[] } & Record<
  string,
  unknown
>;

const NOT_FOUND: Answer = [404, { message: 'Not Found' }];
const invalid = (resource: string, code: string, field: string): Answer => [
  422,
  { message: 'Validation Failed', errors: [{ resource, code, field }] },
];
let lastId = 100;

export function serveReleases(forge: ForgeStandIn) {
  if (forge.type === 'gitlab') return serveGitLab(forge);
  const { releases } = forge;
  const isGitHub = forge.type === 'github';
  const asset = ({ id, name, content, state = 'uploaded' }: StoredFile): Asset => ({
    id,
    name,
    size: Buffer.byteLength(content),
    ...(isGitHub && { state, digest: `sha256:${createHash('sha256').update(content).digest('hex')}` }),
  });
  const shown = ({ files, ...release }: StoredRelease): Release => ({
    draft: false,
    ...(isGitHub && { immutable: forge.hasImmutableReleases && !release.draft }),
    ...release,
    html_url: `${forge.url}/releases/tag/${isGitHub && release.draft ? `untagged-${release.id}` : release.tag_name}`,
    upload_url: `${forge.origin}/api/uploads/repos/lamps/lantern/releases/${release.id}/assets{?name,label}`,
    assets: files.map(asset),
  });
  const withRelease = (handle: (release: StoredRelease, call: Call) => Answer | Promise<Answer>) => (call: Call) => {
    const release = releases.find(({ id }) => id === Number(call.params[0]));
    return release ? handle(release, call) : NOT_FOUND;
  };
  const published = (tag: string) => releases.find(({ tag_name, draft }) => tag_name === tag && !draft);

  forge.on('GET /releases', (call) => forge.page(call, releases.toReversed().map(shown)));
  forge.on('GET /releases/tags/(.+)', ({ params: [tag] }) =>
    published(tag) ? [200, shown(published(tag))] : NOT_FOUND,
  );
  forge.on('POST /releases', ({ json }: { json: NewRelease }) => {
    // GitHub takes any number of drafts for one tag.
    if (isGitHub && !json.draft && published(json.tag_name)) return invalid('Release', 'already_exists', 'tag_name');
    if (!isGitHub && releases.some(({ tag_name }) => tag_name === json.tag_name)) return [409, { message: 'Conflict' }];
    releases.push({ ...json, id: ++lastId, files: [] });
    return [201, shown(releases.at(-1))];
  });
  forge.on(
    'PATCH /releases/(\\d+)',
    withRelease((release, { json }) =>
      release.draft && published(release.tag_name)
        ? invalid('Release', 'already_exists', 'tag_name')
        : [200, shown(Object.assign(release, json))],
    ),
  );
  forge.on(
    'GET /releases/(\\d+)',
    withRelease((release) => [200, shown(release)]),
  );
  forge.on(
    'DELETE /releases/(\\d+)',
    withRelease((release) => (releases.splice(releases.indexOf(release), 1), [204])),
  );
  forge.on(
    'GET /releases/(\\d+)/assets',
    withRelease(({ files }, call) => (isGitHub ? forge.page(call, files.map(asset)) : [200, files.map(asset)])),
  );
  forge.on(`DELETE /releases/${isGitHub ? '' : '\\d+/'}assets/(\\d+)`, ({ params: [id] }) => {
    const release = releases.find(({ files }) => files.some((file) => file.id === Number(id)));
    if (release) release.files = release.files.filter((file) => file.id !== Number(id));
    return release ? [204] : NOT_FOUND;
  });
  forge.on(
    `POST ${isGitHub ? '/api/uploads/repos/lamps/lantern' : ''}/releases/(\\d+)/assets`,
    withRelease(async (release, { url, headers, bytes }) => {
      let [name, content] = [url.searchParams.get('name'), bytes.toString()];
      if (isGitHub) {
        name = name.replace(/[^\w.+@-]+/g, '.').replace(/\.+/g, '.');
        if (!headers['content-length'] || bytes.length === 0) return invalid('ReleaseAsset', 'custom', 'size');
        if (forge.hasImmutableReleases && !release.draft)
          return [422, { message: 'Cannot upload assets to an immutable release.' }];
        if (release.files.some((file) => file.name === name)) return invalid('ReleaseAsset', 'already_exists', 'name');
      } else {
        const form = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();
        content = await (form.get('attachment') as Blob).text();
      }
      release.files.push({ id: ++lastId, name, content });
      return [201, asset(release.files.at(-1))];
    }),
  );
}

/** GitLab has no drafts. A file goes to the package registry, and the release links to it. */
function serveGitLab(forge: ForgeStandIn) {
  const { releases } = forge;
  const packages = new Map<string, string>();
  const find = (tag: string) => releases.find(({ tag_name }) => tag_name === tag);
  const linked = ({ name, url }): StoredFile => ({ id: ++lastId, name, content: packages.get(url) });
  const shown = ({ files, ...release }: StoredRelease) => ({
    ...release,
    assets: { links: files.map(({ id, name }) => ({ id, name })) },
  });

  forge.on('GET /releases', (call) => forge.page(call, releases.toReversed().map(shown)));
  forge.on('DELETE /releases/([^/]+)', ({ params: [tag] }) =>
    find(tag) ? [200, shown(releases.splice(releases.indexOf(find(tag)), 1)[0])] : NOT_FOUND,
  );
  forge.on('GET /releases/([^/]+)', ({ params: [tag] }) => (find(tag) ? [200, shown(find(tag))] : NOT_FOUND));
  forge.on('POST /releases', ({ json: { assets, ...fields } }) => {
    if (find(fields.tag_name)) return [409, { message: 'Release already exists' }];
    if (!forge.remote.tags().includes(fields.tag_name)) return [422, { message: 'Ref is not specified' }];
    releases.push({ ...fields, id: ++lastId, files: (assets?.links ?? []).map(linked) });
    return [201, shown(releases.at(-1))];
  });
  forge.on('POST /releases/([^/]+)/assets/links', ({ params: [tag], json }) => {
    if (find(tag).files.some(({ name }) => name === json.name))
      return [400, { message: ['Name has already been taken'] }];
    find(tag).files.push(linked(json));
    return [201, json];
  });
  forge.on('PUT /packages/generic/([^/]+)/([^/]+)/([^/]+)', ({ params: [name, version, file], url, bytes }) => {
    if (!/^[\w.-]+$/.test(name) || !/^(\.?[\w+-]+\.?)+$/.test(version) || !/^[\w.+~@-]+$/.test(file))
      return [400, { error: 'package_name, package_version or file_name is invalid' }];
    packages.set(url.origin + url.pathname, bytes.toString());
    return [201, { message: '201 Created' }];
  });
}

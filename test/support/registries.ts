// Stand-ins for the registries, on loopback. Each follows its protocol as far as the real tools need.
import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { Repo } from './repo';
import { listen } from './server';

export const TOKEN = 'an-invented-token';

/** `holds` accepts an upload without listing it, as npm does during its scan. `gateway` answers everything with 200. */
export async function npmRegistry() {
  const [packages, tarballs, held] = [new Map(), new Map(), new Set()];
  const registry = {
    url: '',
    mode: 'lists' as 'lists' | 'holds' | 'gateway' | 'down',
    isPrivate: false,
    uploads: [],
    login,
  };
  const origin = await listen(async (request, response) => {
    const body = await buffer(request);
    const end = (status, answer = {}) =>
      void response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
    const path = decodeURIComponent(request.url).slice(1);
    const isKnown = request.headers.authorization === `Bearer ${TOKEN}`;
    if (registry.mode === 'gateway') return end(200);
    if (!isKnown && (registry.isPrivate || request.method !== 'GET' || path === '-/whoami')) return end(401);
    if (path === '-/whoami') return end(200, { username: 'tester' });
    if (tarballs.has(path)) return void response.end(tarballs.get(path));
    if (request.method === 'GET') return packages.has(path) ? end(200, packages.get(path)) : end(404);
    if (registry.mode === 'down') return end(403, { error: 'Uploads are paused.' });

    const { name, access, versions, 'dist-tags': tags, _attachments } = JSON.parse(body.toString());
    const [version] = Object.keys(versions);
    const known = packages.get(name) ?? { name, versions: {}, 'dist-tags': {} };
    if (held.has(name + version))
      return end(409, { error: `Cannot publish over previously staged version "${version}".` });
    if (known.versions[version])
      return end(403, { error: `You cannot publish over the previously published versions: ${version}.` });
    const isStaged = path.startsWith('-/stage/');
    registry.uploads.push({
      name,
      version,
      access,
      tag: Object.keys(tags)[0],
      otp: request.headers['npm-otp'],
      isStaged,
    });
    if (isStaged || registry.mode === 'holds') held.add(name + version);
    else {
      const file = `files/${name}-${version}.tgz`;
      tarballs.set(file, Buffer.from(Object.values<{ data: string }>(_attachments)[0].data, 'base64'));
      known.versions[version] = { ...versions[version], dist: { tarball: registry.url + file } };
      packages.set(name, { ...known, 'dist-tags': { ...known['dist-tags'], ...tags } });
    }
    end(201, { ok: true });
  });
  registry.url = `${origin}/`;

  /** Makes it the user's registry. An empty token leaves the user logged out. */
  function login(repo: Repo, token = TOKEN) {
    const auth = token && `${registry.url.replace('http:', '')}:_authToken=${token}\n`;
    repo.write({ '../.npmrc': `registry=${registry.url}\nupdate-notifier=false\nfetch-retries=0\n${auth}` });
    return repo;
  }
  return registry;
}

/** A sparse index that wants its token for everything. It becomes Cargo's default registry. */
export async function cargoRegistry(repo: Repo) {
  const crates = [];
  const origin = await listen(async (request, response) => {
    const body = await buffer(request);
    const { url, method, headers } = request;
    if (headers.authorization !== TOKEN) return void response.writeHead(401).end();
    if (url === '/config.json')
      return void response.end(JSON.stringify({ dl: `${origin}/dl`, api: origin, 'auth-required': true }));
    if (method === 'PUT') {
      const length = body.readUInt32LE(0);
      const { name, vers, deps } = JSON.parse(body.toString('utf8', 4, 4 + length));
      const bytes = body.subarray(8 + length);
      const cksum = createHash('sha256').update(bytes).digest('hex');
      crates.push({ name, vers, cksum, bytes, deps: deps.map((dep) => ({ ...dep, req: dep.version_req })) });
      return void response.end('{}');
    }
    const download = crates.find(({ name, vers }) => url === `/dl/${name}/${vers}/download`);
    const lines = crates
      .filter(({ name }) => url.endsWith(`/${name}`))
      .map((crate) => JSON.stringify({ deps: [], features: {}, ...crate, bytes: undefined }));
    response.writeHead(download || lines.length > 0 ? 200 : 404).end(download?.bytes ?? lines.join('\n'));
  });
  Object.assign(repo.env, {
    CARGO_REGISTRIES_YARD_INDEX: `sparse+${origin}/`,
    CARGO_REGISTRIES_YARD_TOKEN: TOKEN,
    CARGO_REGISTRIES_YARD_CREDENTIAL_PROVIDER: 'cargo:token',
  });
  return crates;
}

/** As GitLab's: it wants a login for its list too, and turns down a file that it has. `lists: false` hides the list. */
export async function privatePythonIndex({ lists = true } = {}) {
  const files = new Map<string, Buffer>();
  const base = '/api/v4/projects/1/packages/pypi';
  const origin = await listen(async (request, response) => {
    const body = await buffer(request);
    const { url, method, headers } = request;
    if (headers.authorization !== `Basic ${btoa(`tester:${TOKEN}`)}`) return void response.writeHead(401).end();
    if (method === 'GET' && !lists) return void response.writeHead(403).end();
    if (url.startsWith('/files/')) return void response.end(files.get(url.slice('/files/'.length)));
    if (method === 'GET')
      return void response.end([...files.keys()].map((name) => `<a href="/files/${name}">${name}</a>`).join('\n'));
    const form = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData();
    const file = form.get('content') as File;
    if (files.has(file.name))
      return void response.writeHead(400).end('Validation failed: File name has already been taken');
    files.set(file.name, Buffer.from(await file.arrayBuffer()));
    response.writeHead(201).end();
  });
  return { files, uploadUrl: origin + base };
}

// One release on a forge: creating it, giving it its files, and publishing or deleting it.
import type { Progress } from '../../execute/progress';
import type { ForgeRelease, ForgeSite } from '../../plan/step';
import { pluck } from '../../support/collections';
import { failure, type Problem } from '../../support/problem';
import { listed, sizeText } from '../../support/text';
import type { WebAnswer } from '../../support/web';
import { isNotFound, type ApiAnswer, type ForgeClient, type Shape } from './client';
import { digestOf, uploadOf, type ReleaseFile } from './files';
import { forges } from './forges';
import { findRelease, isRelease, type Asset, type ReleaseOnForge } from './release-list';

type ReleaseId = Pick<ReleaseOnForge, 'id' | 'tag_name'>;

interface Link {
  name: string;
  url: string;
  link_type: 'package';
}

const MAX_CREATIONS = 3;

const isWhole = ({ state = 'uploaded' }: Partial<Asset>): boolean => state === 'uploaded';
const isAsset = ({ name }: Partial<Asset>): boolean => typeof name === 'string';
const isTaken = ({ status, text }: WebAnswer): boolean =>
  status === 409 || (status === 422 && text.includes('"already_exists"'));
const assetsOf = ({ assets = [] }: ReleaseOnForge): Asset[] => (Array.isArray(assets) ? assets : assets.links);
export const attachedNames = (release: ReleaseOnForge): string[] => pluck(assetsOf(release).filter(isWhole), 'name');

/** Whether nobody has edited the notes that we gave it. */
export function hasTextOf({ type }: ForgeSite, found: ReleaseOnForge, release: ForgeRelease): boolean {
  const { body, description } = forges[type].body(release);
  const plain = (text: unknown): string => (typeof text === 'string' ? text.replaceAll('\r\n', '\n').trim() : '');
  return plain(found.body ?? found.description) === plain(body ?? description);
}

export function immutableProblem(release: ReleaseOnForge, files: readonly ReleaseFile[]): Problem | undefined {
  const missing = pluck(files, 'name').filter((name) => !attachedNames(release).includes(name));
  if (!release.immutable || missing.length === 0) return undefined;
  return {
    code: 'immutable-release',
    message: `The release ${release.tag_name} is immutable, so ${listed(missing)} can never be attached to it.`,
    fix: 'Go on without those files, or pass --no-forge-release. Next time, release with --draft, and attach them with release-wizard publish --no-draft.',
  };
}

/** If the tag has a release already, that one is given. */
export async function createRelease(
  client: ForgeClient,
  release: ForgeRelease,
  more?: object,
): Promise<{ release: ReleaseOnForge; isNew: boolean }> {
  const { tag } = release;
  const { type } = client.site;
  // Accept a bare "201 Created" if nothing needs the release's id. A bare 200 may come from a gateway.
  const isCreated: Shape<ReleaseOnForge> = (data, status) =>
    (data.tag_name === tag && (type === 'gitlab' || typeof data.id === 'number')) ||
    (status === 201 && !more && !('message' in data));
  for (let attempt = 1; attempt <= MAX_CREATIONS; attempt++) {
    const { data } = await client.send<ReleaseOnForge>({
      action: `create the release ${tag}`,
      method: 'POST',
      path: '/releases',
      json: { ...forges[type].body(release), ...more },
      accepts: isCreated,
      expected: isTaken,
      isEarly: ({ status, text }) => status === 422 && text.includes('Ref is not specified'),
      findResult: () => findRelease(client, tag),
    });
    const found = data ?? (await findRelease(client, tag));
    if (found) return { release: found, isNew: data !== undefined };
    // Gitea also answers "exists" if it stores the pushed tag at that very moment.
    await client.wait(attempt / 2);
  }
  throw failure(
    'forge-refused',
    `${forges[type].title} says that the release ${tag} exists, and does not show it.`,
    'Use a token that may see drafts. Trying again is safe.',
  );
}

/** Its text stays as it is, since someone may have edited the draft. Undefined if the tag has a published release. */
export async function publishDraft(
  client: ForgeClient,
  { id }: ReleaseOnForge,
  release: ForgeRelease,
): Promise<ReleaseOnForge | undefined> {
  const { tag_name, prerelease, make_latest } = forges[client.site.type].body(release);
  const { data } = await client.send<ReleaseOnForge>({
    action: `publish the release ${release.tag}`,
    method: 'PATCH',
    path: `/releases/${id}`,
    json: { tag_name, prerelease, make_latest, draft: false },
    accepts: (answer) => answer.tag_name === tag_name && answer.draft === false,
    expected: isTaken,
  });
  return data;
}

export function readDraft(client: ForgeClient, { id, tag_name }: ReleaseId): Promise<ReleaseOnForge> {
  return client.read({ action: `read the draft of ${tag_name} back`, path: `/releases/${id}`, accepts: isRelease });
}

export async function markAsDraft(client: ForgeClient, { id, tag_name }: ReleaseId): Promise<void> {
  await client.send<ReleaseOnForge>({
    action: `make the public release ${tag_name} a draft again`,
    method: 'PATCH',
    path: `/releases/${id}`,
    json: { tag_name, draft: true },
    accepts: ({ draft }) => draft === true,
  });
}

/** Its tag stays. */
export async function deleteRelease(client: ForgeClient, { id, tag_name }: ReleaseId): Promise<void> {
  await client.send<ReleaseOnForge>({
    action: `delete the release ${tag_name}`,
    method: 'DELETE',
    path: `/releases/${client.site.type === 'gitlab' ? encodeURIComponent(tag_name) : id}`,
    accepts: (data, status) => status === 204 || isRelease(data),
    expected: isNotFound,
  });
}

/** For GitHub and Gitea. A draft's file is replaced if it differs. A published one never is, as it may be in use. */
export async function attachFile(
  client: ForgeClient,
  release: ReleaseOnForge,
  file: ReleaseFile,
  progress: Progress,
): Promise<void> {
  const action = `attach ${file.name} to the release ${release.tag_name}`;
  const isGitHub = client.site.type === 'github';
  const assets = `/releases/${release.id}/assets`;
  const keepOrDelete = async (list: readonly Asset[], isOwnUpload: boolean): Promise<Asset | undefined> => {
    const asset = list.find(({ name }) => name === file.name);
    if (!asset) return undefined;
    const isSame = asset.size === file.size && (!asset.digest || asset.digest === (await digestOf(file)));
    if (isWhole(asset) && isSame) return asset;
    if (isWhole(asset) && !release.draft && !isOwnUpload) {
      progress.notice(`${release.tag_name} has a different ${file.name} already, which was left as it is.`);
      return asset;
    }
    const path = `${isGitHub ? '/releases/assets' : assets}/${asset.id}`;
    await client.send({ action, method: 'DELETE', path, accepts: (_, status) => status === 204, expected: isNotFound });
    return undefined;
  };
  if (await keepOrDelete(assetsOf(release), false)) return;
  progress.output(`Uploading ${file.name} (${sizeText(file.size)})\n`);
  const upload = (expected?: typeof isTaken): Promise<ApiAnswer<Asset>> =>
    client.send<Asset>({
      action,
      method: 'POST',
      path: `${(isGitHub && release.upload_url?.replace(/\{.*/, '')) || assets}?name=${encodeURIComponent(file.name)}`,
      upload: uploadOf(file, progress.output, isGitHub ? undefined : 'attachment'),
      accepts: (asset) => isAsset(asset) && isWhole(asset) && asset.size === file.size,
      expected,
      findResult: async () => keepOrDelete(await client.list<Asset>(action, assets, isAsset), true),
    });
  if ((await upload(isTaken)).data) return;
  // Another job has attached a file of this name since the release was read.
  if (!(await keepOrDelete(await client.list<Asset>(action, assets, isAsset), false))) await upload();
}

/** GitLab keeps a file in the project's package registry, which takes a job's own token. The release links to it. */
export async function uploadPackageFile(
  client: ForgeClient,
  tag: string,
  file: ReleaseFile,
  progress: Progress,
): Promise<Link> {
  const version = tag.replace(/[^\w+-]+/g, '.').replace(/^\.|\.$/g, '');
  const path = `/packages/generic/release/${encodeURIComponent(version)}/${encodeURIComponent(file.name)}`;
  progress.output(`Uploading ${file.name} (${sizeText(file.size)})\n`);
  await client.send({
    action: `store ${file.name}`,
    method: 'PUT',
    path,
    upload: uploadOf(file, progress.output),
    accepts: (_, status) => status === 201,
  });
  return { name: file.name, url: client.url + path, link_type: 'package' };
}

export async function addLink(client: ForgeClient, tag: string, link: Link): Promise<void> {
  await client.send<Asset>({
    action: `attach ${link.name} to the release ${tag}`,
    method: 'POST',
    path: `/releases/${encodeURIComponent(tag)}/assets/links`,
    json: link,
    accepts: ({ name }) => name === link.name,
    findResult: async () => {
      const release = await findRelease(client, tag);
      return release && assetsOf(release).find(({ name }) => name === link.name);
    },
  });
}

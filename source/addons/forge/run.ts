import { stepContext, type StepContext } from '../../execute/step-runner';
import { tokenAdvice } from '../../git/tokens';
import { stepsOf } from '../../plan/plan';
import type { ForgeReleaseStep } from '../../plan/step';
import { cacheFor, pluck } from '../../support/collections';
import { failure, ProblemError } from '../../support/problem';
import { listed } from '../../support/text';
import { ForgeClient } from './client';
import { findFiles, type ReleaseFile } from './files';
import { forges, formLink, releasePage } from './forges';
import { keepAsDraft, waitForTags } from './gitea-queue';
import { findRelease, readReleases, releasesOf, releasesSeen, type ReleaseOnForge } from './release-list';
import {
  addLink,
  attachedNames,
  attachFile,
  createRelease,
  deleteRelease,
  immutableProblem,
  markAsDraft,
  publishDraft,
  readDraft,
  uploadPackageFile,
} from './releases';

type Context = StepContext<ForgeReleaseStep>;

/** One release on its way to the forge. */
interface Delivery extends Pick<Context, 'step' | 'record' | 'save' | 'journal' | 'progress'> {
  client: ForgeClient;
  files: readonly ReleaseFile[];
}

export async function createForgeRelease(context: Context): Promise<void> {
  const { repository, journal, step, host, progress } = context;
  const { forge, release, timeoutSeconds } = step;
  if (!forge) throw new Error('A release was planned on a forge that is not known.');
  const api = forges[forge.type];
  const client = ForgeClient.open(forge, repository.env, {
    timeoutSeconds,
    signal: host.signal,
    onOutput: progress.output,
  });
  if (!client) {
    const files = step.files ? `, and attach ${listed(step.files.globs)} there` : '';
    const link = formLink(forge, release.notes, (notes) => api.form({ ...release, notes }));
    return progress.notice(
      `Create the ${api.title} release ${release.tag} with this link${files} (or set ${tokenAdvice(forge.type, forge.url, repository.env)} next time):\n${link}`,
    );
  }

  const { files, problems } = findFiles(repository.root, step);
  if (problems.length > 0) throw new ProblemError('failed', problems);
  const steps = stepsOf(journal.plan, 'forge-release');
  const later = steps.slice(steps.indexOf(step));
  // A plain release of a new tag takes one request. If it is there after all, the forge says so.
  const isPlain = files.length === 0 && !step.isDraft && step.commit === undefined;
  const existing = isPlain ? undefined : (await releasesOf(repository, client, tagsOf(later))).get(release.tag)?.[0];
  releasesSeen(repository, client).delete(release.tag);

  const result = await deliver({ ...context, client, files }, existing);
  if (result.immutable) progress.hasImmutableTag = true;
  const [what, page] = [`The ${api.title} release ${release.tag}`, releasePage(forge, release.tag)];
  if (result.draft) progress.notice(`${what} is a draft, at ${result.html_url ?? page}`);
  else if (step.isDraft) progress.notice(`${what} is public already, so it cannot be a draft: ${page}`);
  else if (isOwn(context, result) || files.length > 0 || existing) progress.notice(`${what} is at ${page}`);
  else progress.notice(`${what} exists already, and was left as it is: ${page}`);
  if (later.length === 1) await readDraftsBack(context, client);
}

const tagsOf = (steps: readonly ForgeReleaseStep[]): string[] => steps.map(({ release }) => release.tag);

/** Whether this step created it, now or in an earlier attempt. */
const isOwn = ({ record: { release } }: Pick<Context, 'record'>, { id }: ReleaseOnForge): boolean =>
  release?.isOwn === true && release.id === id;

async function deliver(delivery: Delivery, existing?: ReleaseOnForge): Promise<ReleaseOnForge> {
  const { client, save } = delivery;
  const result = await (client.site.type === 'gitlab' ? withLinks : throughDraft)(delivery, existing);
  const { id, draft: isDraft, immutable: isImmutable } = result;
  save({ release: { id, isOwn: isOwn(delivery, result), isDraft, isImmutable } });
  return result;
}

/** The new release, or the one that somebody else was quicker to create. */
async function create(delivery: Delivery, more?: object): Promise<ReleaseOnForge> {
  const { release, isNew } = await createRelease(delivery.client, delivery.step.release, more);
  if (isNew) delivery.save({ release: { id: release.id, isOwn: true } });
  return release;
}

const giteaWaits = cacheFor<Promise<void>>();

async function createDraft(delivery: Delivery): Promise<ReleaseOnForge> {
  const { client, journal } = delivery;
  const { plan } = journal;
  if (client.site.type !== 'gitea') return create(delivery, { draft: true });
  if (stepsOf(plan, 'push').length > 0)
    await giteaWaits(journal, client.url, () => waitForTags(client, pluck(plan.releases, 'tag')));
  const draft = await create(delivery, { draft: true });
  if (draft.draft) await keepAsDraft(client, draft);
  return draft;
}

/** An immutable release takes no file once it is published, so it is filled as a draft. */
async function throughDraft(delivery: Delivery, existing?: ReleaseOnForge): Promise<ReleaseOnForge> {
  const { client, step, files, progress } = delivery;
  const { release } = step;
  const target = existing ?? (await (files.length > 0 || step.isDraft ? createDraft : create)(delivery));
  const problem = immutableProblem(target, files);
  if (problem) throw new ProblemError('failed', [problem]);
  for (const file of files) await attachFile(client, target, file, progress);
  if (!target.draft || step.isDraft) return target;
  const published = await publishDraft(client, target, release);
  if (published) return published;

  // Another job has published a draft of its own for this tag.
  const other = await findRelease(client, release.tag);
  if (!other || other.draft)
    throw failure('forge-refused', `Someone else is creating the release ${release.tag}.`, 'Trying again is safe.');
  const result = await throughDraft(delivery, other);
  if (isOwn(delivery, target)) await deleteRelease(client, target);
  return result;
}

/** GitLab has no drafts, so the files go up first, and the release is created with its links. */
async function withLinks(delivery: Delivery, existing?: ReleaseOnForge): Promise<ReleaseOnForge> {
  const { client, step, files, progress } = delivery;
  const { tag } = step.release;
  const lacks = (release: ReleaseOnForge | undefined, { name }: { name: string }): boolean =>
    !release || !attachedNames(release).includes(name);
  const links = [];
  for (const file of files.filter((file) => lacks(existing, file)))
    links.push(await uploadPackageFile(client, tag, file, progress));
  const target = existing ?? (await create(delivery, links.length > 0 ? { assets: { links } } : undefined));
  for (const link of links.filter((link) => lacks(target, link))) await addLink(client, tag, link);
  return target;
}

/**
 * After the last release, checks with one request that each new draft is still a draft, and the only one for its tag.
 */
async function readDraftsBack(context: Context, client: ForgeClient): Promise<void> {
  const { repository, journal, progress } = context;
  const drafts = journal.plan.steps.flatMap((step, index) => {
    const { release } = journal.records[index] ?? {};
    return step.kind === 'forge-release' && release?.isOwn && release.isDraft ? [{ step, index, id: release.id }] : [];
  });
  const listedNow = await readReleases(client, tagsOf(pluck(drafts, 'step')));
  for (const { step, index, id } of drafts) {
    const { tag } = step.release;
    const all = listedNow.get(tag) ?? [];
    // GitHub's list may lag behind.
    const own = all.find((release) => release.id === id) ?? (await readDraft(client, { id, tag_name: tag }));
    const [first = own] = all;
    if (!own.draft) {
      await markAsDraft(client, own);
      progress.notice(`The release ${tag} had become public, and was made a draft again.`);
    } else if (first.id !== id) {
      const { files } = findFiles(repository.root, step);
      await deliver({ ...stepContext(context, index), step, client, files }, first);
      await deleteRelease(client, own);
      progress.notice(`Another job created the release ${tag} first, so that one is kept: ${first.html_url}`);
    }
  }
}

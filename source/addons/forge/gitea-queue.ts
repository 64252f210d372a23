// Gitea handles a pushed tag later, in a queue, and then makes that tag's draft public.
import { isNotFound, type ForgeClient } from './client';
import type { ReleaseOnForge } from './release-list';
import { markAsDraft, readDraft } from './releases';

const POLL_SECONDS = 0.25;
const MAX_POLLS = 40;

/** Waits until the repository's activity feed shows that the queue has reached one of these tags. */
export async function waitForTags(client: ForgeClient, tags: readonly string[]): Promise<void> {
  for (let poll = 0; poll < MAX_POLLS; poll++) {
    const { data } = await client.send<{ op_type?: string; ref_name?: string }[]>({
      action: 'read the activity feed',
      path: '/activities/feeds?limit=50',
      accepts: Array.isArray,
      // Gitea before 1.20 has no feed, and a token may lack the right to read it.
      expected: (answer) => isNotFound(answer) || answer.status === 403,
    });
    if (!data) return;
    // The feed is written just before the tag is stored, so there is one more pause after it.
    await client.wait(POLL_SECONDS);
    // Only the newest entry counts, since a withdrawn version's tag was pushed and deleted before.
    const newest = data.find(({ ref_name = '' }) => tags.includes(ref_name.replace(/^refs\/tags\//, '')));
    if (newest?.op_type === 'push_tag') return;
  }
}

/** Gitea fills in a new draft's target only if it has not stored the tag yet. That draft must be marked again. */
export async function keepAsDraft(client: ForgeClient, draft: ReleaseOnForge): Promise<void> {
  for (let poll = 0; draft.target_commitish && poll < MAX_POLLS; poll++) {
    if (!(await readDraft(client, draft)).draft) return markAsDraft(client, draft);
    await client.wait(POLL_SECONDS);
  }
}

import { remoteFor, writerFor } from '../../git/adapters';
import { refMoved } from '../../git/locks';
import { tagRef } from '../../git/ref-name';
import type { Adapter } from '../../git/types';
import type { DeleteTagsStep, TagStep } from '../../plan/step';
import { pluck } from '../../support/collections';
import { listed } from '../../support/text';
import { currentTags, tipOf } from '../journal/created';
import type { StepContext, StepRunner } from '../step-runner';
import { withRemoteErrors } from './push';

/** Deletes the tags that still have these ids. A tag that someone has replaced since is kept. */
export async function deleteOwnTags(
  { repository, activity }: Pick<StepContext, 'repository' | 'activity'>,
  adapter: Adapter,
  tags: readonly { name: string; oid: string }[],
): Promise<void> {
  const current = await currentTags(repository.reader, pluck(tags, 'name'));
  const writer = await writerFor(repository, adapter, activity);
  for (const { name, oid } of tags) {
    if (current.get(name) === oid)
      await writer.updateRef(tagRef(name), { from: oid, reason: 'release-wizard: delete tag' });
  }
}

export const tag: StepRunner<TagStep> = {
  async run({ repository, journal, step, record, save, activity }) {
    const commit = journal.plan.merged ?? tipOf(journal);
    const created = { ...record.tags };
    const due = step.tags.filter(({ name }) => !Object.hasOwn(created, name));
    // Once the names are known to be free, a tag on this commit that is found after a crash must be ours.
    const current = await currentTags(repository.reader, pluck(due, 'name'));
    const taken = due.find(({ name }) => current.get(name));
    if (taken) throw refMoved(tagRef(taken.name));
    save({ commit });
    const writer = await writerFor(repository, step.adapter, activity);
    save({ tags: { ...created, ...(await writer.tag({ tags: due, commit, sign: step.sign })) } });
  },
  async observe({ repository, step, record }) {
    const names = new Set(pluck(step.tags, 'name'));
    const created = (await repository.reader.tags()).filter(
      ({ name, commit }) => names.has(name) && commit === record.commit,
    );
    return { tags: Object.fromEntries(created.map(({ name, oid }) => [name, oid])) };
  },
  undo: (context) =>
    deleteOwnTags(
      context,
      context.step.adapter,
      Object.entries(context.record.tags ?? {}).map(([name, oid]) => ({ name, oid })),
    ),
  describeUndo: ({ record: { tags = {} } }) =>
    Object.keys(tags).length > 0 ? [`Delete the tag ${listed(Object.keys(tags), 50)}`] : [],
};

export const deleteTags: StepRunner<DeleteTagsStep> = {
  async run(context) {
    const { repository, step, activity } = context;
    const access = step.remote;
    if (access) {
      await withRemoteErrors(access.remote, async () => {
        const remote = await remoteFor(repository, access, activity);
        const refs = await remote.list();
        const updates = step.tags
          .map(({ name, oid }) => ({ ref: tagRef(name), from: oid }))
          .filter(({ ref, from }) => refs.get(ref) === from);
        if (updates.length > 0) await remote.push(updates, { verify: true });
      });
    }
    await deleteOwnTags(context, step.adapter, step.tags);
  },
};

// Moves tags such as v1 to the new release: with a lease, and never backwards.
import { withPushAdapter } from '../../checks/adapters';
import type { StepContext } from '../../execute/step-runner';
import { withRemoteErrors } from '../../execute/steps/push';
import { remoteFor, writerFor } from '../../git/adapters';
import { tagRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import type { Tag } from '../../git/types';
import type { ReleaseContext } from '../../plan/context';
import { pushStep } from '../../plan/git-steps';
import type { PackageRelease } from '../../plan/package-release';
import type { FloatingTagStep } from '../../plan/step';
import { networkTimeout, tagTargetOf } from '../../project/remote';
import { floatingTagsOf, higherInSeries } from '../../releases/floating';
import { pluck } from '../../support/collections';
import { failure } from '../../support/problem';
import type { Addon } from '../addon';
import { describeRemains, moveBack, planWithdrawal } from './withdraw';

/** Another job may move the tag between our reading and our push. */
const MAX_ATTEMPTS = 3;

export const addon: Addon = {
  plan: (moment, context, releases) =>
    moment === 'afterPush' ? releases.flatMap((release) => floatingSteps(context, release)) : [],
  runners: {
    'floating-tag': {
      run(context) {
        const { remote, back } = context.step;
        return withRemoteErrors(remote, () => (back ? moveBack(context, back) : move(context)));
      },
      describeRemains,
      planWithdrawal,
    },
  },
};

const tagNames = (refs: ReadonlyMap<string, string> = new Map()): string[] =>
  [...refs.keys()].filter((ref) => ref.startsWith(tagRef(''))).map((ref) => ref.slice(tagRef('').length));

function floatingSteps({ project, remote, options }: ReleaseContext, release: PackageRelease): FloatingTagStep[] {
  const { floatingTags } = project.config;
  const { package: pkg, tag, version, existingTag } = release;
  if (pkg.isUntagged) return [];
  const target = tagTargetOf(project);
  const { adapter, why, needsTerminal } = withPushAdapter(
    pushStep({ project, options }, target, []),
    remote ?? { adapter: 'system' },
  );
  const known = [...pluck(project.tags, 'name'), ...tagNames(remote?.refs)];
  return floatingTagsOf(tag, version, Array.isArray(floatingTags) ? floatingTags : ['major']).map((floating) => {
    const higher = higherInSeries(floating, known);
    const isThere =
      existingTag && commitOf(project.tags, remote?.refs?.get(tagRef(floating.name))) === existingTag.commit;
    return {
      kind: 'floating-tag',
      name: 'floating-tag',
      title: `Move ${floating.name} to ${tag}${target ? ` on ${target.remote}` : ''}`,
      skipped: higher ? `${higher} is higher` : isThere ? 'it is there already' : undefined,
      floating,
      tag,
      remote: target?.remote ?? '',
      adapter,
      why,
      needsTerminal,
      timeoutSeconds: networkTimeout(project),
      verify: options.verify ?? true,
    };
  });
}

const commitOf = (tags: readonly Tag[], oid: string | undefined): string | undefined =>
  tags.find((tag) => tag.oid === oid)?.commit ?? oid;

async function move({ repository, step, activity, progress, save }: StepContext<FloatingTagStep>): Promise<void> {
  const { reader } = repository;
  const { name } = step.floating;
  const ref = tagRef(name);
  const tags = await reader.tags();
  const to = tags.find((tag) => tag.name === step.tag)?.commit;
  if (to === undefined)
    throw failure('release-changed', `The tag ${step.tag} is gone, so ${name} was not moved.`, 'Run git fetch --tags.');
  const remote = await remoteFor(repository, step, activity);
  for (let attempt = 1; ; attempt++) {
    const refs = await remote.list();
    const from = refs.get(ref);
    const current = commitOf(tags, from);
    if (current === to) return;
    const higher = higherInSeries(step.floating, tagNames(refs));
    if (higher) return progress.notice(`${name} was not moved, because ${higher} is higher.`);
    // A commit that this clone lacks cannot be compared.
    const isAhead = current !== undefined && (await reader.reachable([to], current).catch(() => undefined))?.has(to);
    if (isAhead) return progress.notice(`${name} was not moved, because it is on a later commit than ${step.tag}.`);

    save({ moved: { from, to } });
    const writer = await writerFor(repository, step.adapter, activity);
    await writer.updateRef(ref, { from: await reader.resolve(ref), to, reason: 'release-wizard: move tag' });
    try {
      return await remote.push([{ ref, from, to }], { verify: step.verify });
    } catch (error) {
      if (!(error instanceof RemoteError) || attempt === MAX_ATTEMPTS || (await remote.list()).get(ref) === from)
        throw error;
    }
  }
}

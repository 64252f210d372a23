// A run that publishes can take over from one that failed in the same folder, since the tags and the servers show what
// is left to do.
import type { Config } from '../../config/schema';
import { withRunLock } from '../../execute/execute';
import { createdTags } from '../../execute/journal/created';
import { Journal } from '../../execute/journal/journal';
import { activityOf, type Host } from '../../execute/progress';
import { stepsLeft } from '../../execute/run-steps';
import { deleteOwnTags } from '../../execute/steps/tag';
import { tagRef } from '../../git/ref-name';
import { delivers } from '../../plan/context';
import { describePlan } from '../../plan/plan';
import type { Step } from '../../plan/step';
import { openCheckout } from '../../project/checkout';
import type { Checkout } from '../../project/project';
import { readRemote } from '../../project/remote';
import { isCi } from '../../support/ci';
import { collecting, warning, type Warning } from '../../support/problem';
import { capitalized, listed } from '../../support/text';
import type { ContextOptions } from '../read-context';
import { applyRecovery } from '../recover';

/**
 * Closes the unfinished run's journal, unless this is a dry run, and returns warnings about it. Undefined if it has to
 * be resumed or undone instead. `isPublishing` is true for the `publish` command, which also repeats custom publish
 * commands.
 */
export async function takeOverJournal(
  options: ContextOptions,
  host: Host,
  isPublishing: boolean,
): Promise<Warning[] | undefined> {
  const checkout = await openCheckout(options);
  const { repository } = checkout;
  const config = isPublishing ? withImpliedRegistry(checkout.config) : checkout.config;
  const journal = Journal.findOpen(repository);
  if (!journal) return [];
  const isRelease = journal.purpose === 'release' || journal.plan.pullRequest !== undefined;
  if (!isRelease || !(delivers(config) || config.pullRequest || config.releaseComments)) return undefined;

  const { plan } = journal;
  const left = stepsLeft(journal).flatMap((index) => plan.steps[index] ?? []);
  const notRedone = left.filter((step) => !isRedoneIfMissing(step, config, isPublishing));
  // Outside CI, prefer `resume`, which loses nothing. Also, repeating `patch` after a failure must not make a second
  // version.
  const isAttended = !isCi(repository.env);
  if (isAttended && (journal.isUndoing || notRedone.length > 0 || (options.bump ?? 'auto') !== 'auto'))
    return undefined;

  const isPushed = await hasLanded(checkout, journal, host);
  if (isPushed === undefined || (!isPushed && (isAttended || isPublishing))) return undefined;
  if (!options.dryRun)
    await (isPushed
      ? withRunLock(repository, () => Promise.resolve(Journal.findOpen(repository)?.finish()))
      : takeBack(checkout, options, host));
  const leftOut = isPushed ? notRedone.filter(({ name }) => name !== 'push') : [];
  if (leftOut.length === 0) return [];
  const titles = listed(
    leftOut.map(({ title }) => `"${title}"`),
    leftOut.length,
  );
  const message = `${capitalized(describePlan(plan))} was left unfinished in this folder, and this run does not repeat ${titles}.`;
  return [warning('undelivered', message, 'Do that by hand, if it is still needed.')];
}

/** `publish` goes to the registry if the config asks for nothing at all. */
export const withImpliedRegistry = (config: Config): Config =>
  config.publishing === undefined && !delivers(config) ? { ...config, publishing: true } : config;

/** Whether this run will find out by itself that the step is missing. */
function isRedoneIfMissing(step: Step, config: Config, isPublishing: boolean): boolean {
  if (step.kind === 'publish')
    return Boolean(config.publishing && (isPublishing || (step.registry ?? step.alreadyThere)));
  if (step.kind === 'forge-release') return Boolean(config.forgeRelease);
  if (step.kind === 'floating-tag') return Boolean(config.floatingTags);
  if (step.kind === 'comment') return Boolean(config.releaseComments);
  return step.kind === 'downstream' && isPublishing && config.downstream !== undefined;
}

/** Whether the release was pushed. Undefined if the remote cannot tell. */
async function hasLanded(checkout: Checkout, journal: Journal, host: Host): Promise<boolean | undefined> {
  const { plan, records } = journal;
  const push = records[plan.steps.findIndex(({ kind }) => kind === 'push')];
  if (push?.status === 'done' && !journal.isUndoing) return true;
  const tags = createdTags(journal);
  if (journal.isUndoing) return false;
  if (tags.length === 0) return push?.wasRefused === false ? undefined : false;
  // The answer to the push may have been lost, or somebody has pushed by hand.
  const { refs } = (await readRemote(checkout, await checkout.repository.reader.head(), activityOf(host))) ?? {};
  return refs && tags.some(({ name, oid }) => refs.get(tagRef(name)) === oid);
}

/** Runs `undo`. If that refuses, because a CI runner has checked out another commit, only the tags are deleted. */
async function takeBack({ repository }: Checkout, options: ContextOptions, host: Host): Promise<void> {
  await collecting([], () => applyRecovery(options, { action: 'undo' }, { ...host, onEvent: undefined }));
  await withRunLock(repository, async () => {
    const journal = Journal.findOpen(repository);
    if (!journal) return;
    const adapter = repository.hasSystemGit ? 'system' : 'isomorphic';
    await deleteOwnTags({ repository, activity: activityOf(host) }, adapter, createdTags(journal));
    journal.discard();
  });
}

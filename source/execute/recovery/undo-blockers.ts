import { remoteFor, type RemoteAccess } from '../../git/adapters';
import { branchRef, headRef, tagRef } from '../../git/ref-name';
import { RemoteError } from '../../git/remote-error';
import type { PushStep } from '../../plan/step';
import { refusal, type Problem } from '../../support/problem';
import { branchOf, createdCommits, createdTags } from '../journal/created';
import type { StepRecord } from '../journal/journal';
import { activityOf, type Host } from '../progress';
import type { RecordedRun } from '../step-runner';
import { describeRemains } from './remains';

/** Why a release can no longer be erased, and can only be reverted. */
export interface UndoBlocker {
  problem: Problem;
  /** The remote that has the release. */
  remote?: RemoteAccess;
}

type NoticeHost = Host & { onNotice: (text: string) => void };

const OFFER = 'Pass --revert for a commit that takes its changes back, --delete-tag to delete its tag, or both.';
const REVERT_ONLY = 'Pass --revert for a commit that takes its changes back. Its tag is immutable.';

export async function findUndoBlocker(
  recorded: RecordedRun,
  force: boolean,
  host: NoticeHost,
): Promise<UndoBlocker | undefined> {
  const { repository, journal } = recorded;
  const index = journal.plan.steps.findIndex(({ kind }) => kind === 'push');
  const [push, record = {}] = [journal.plan.steps[index], journal.records[index]];
  const pushed = (where: string, remote?: RemoteAccess): UndoBlocker => ({
    problem: {
      code: 'already-pushed',
      message: [
        `The release has been pushed to ${where}, and a pushed branch is never rewritten.`,
        ...describeRemains(recorded),
      ].join('\n'),
      fix: journal.records.some(({ release }) => release?.isImmutable) ? REVERT_ONLY : OFFER,
    },
    remote,
  });
  const builtUpon = (cause: string): UndoBlocker => ({ problem: { code: 'built-upon', message: cause, fix: OFFER } });
  // An undo that has begun has already checked the remote, and should not need the network to finish.
  if (
    push?.kind === 'push' &&
    push.remote &&
    !journal.isUndoing &&
    (await isPushed(recorded, push, record, force, host))
  ) {
    const { remote, adapter, timeoutSeconds } = push;
    return pushed(remote, { remote, adapter, timeoutSeconds });
  }

  const commits = createdCommits(journal);
  const [first] = commits;
  const tip = first && (await repository.reader.resolve(headRef(branchOf(journal))));
  // If the branch no longer has the release, there is no commit to drop, and so nothing to protect.
  if (!tip || (await repository.reader.reachable([first.commit], tip)).size === 0) return undefined;
  const own = new Set(createdTags(journal).map(({ name }) => tagRef(name)));
  const [holder] = (await repository.reader.refsContaining(first.commit)).filter((ref) => !own.has(ref));
  if (holder?.startsWith('refs/remotes/')) return pushed(holder.slice('refs/remotes/'.length));
  if (commits.every(({ commit }) => commit !== tip))
    return builtUpon('Other commits have been made since the release, and they are never discarded.');
  return holder
    ? builtUpon(`The release's commit has since been tagged ${holder.slice(tagRef('').length)}.`)
    : undefined;
}

/** The remote is asked even if the push was switched off, since the user may have pushed by hand. */
async function isPushed(
  { repository, journal }: RecordedRun,
  push: PushStep,
  record: StepRecord,
  force: boolean,
  host: NoticeHost,
): Promise<boolean> {
  if (record.status === 'done') return true;
  const [first] = createdCommits(journal);
  const tags = createdTags(journal);
  if (!first && tags.length === 0) return false;
  const holdsRelease = async (tip: string | undefined): Promise<boolean> =>
    Boolean(first && tip && (await repository.reader.reachable([first.commit], tip)).size > 0);
  if (await holdsRelease(await repository.reader.resolve(`refs/remotes/${push.remote}/${push.branch}`))) return true;

  const isInDoubt = record.wasRefused === false && !force;
  const ask = async (): Promise<Map<string, string>> => (await remoteFor(repository, push, activityOf(host))).list();
  let refs: Map<string, string>;
  try {
    refs = await (push.needsTerminal && host.lendTerminal ? host.lendTerminal(ask) : ask());
  } catch (error) {
    if (!(error instanceof RemoteError)) throw error;
    if (!isInDoubt) return false;
    throw refusal(
      'push-in-doubt',
      `The push may have landed, and ${push.remote} cannot be asked: ${error.message}`,
      'Try again when it can be reached, or pass --force if you know that it did not.',
    );
  }
  const tip = refs.get(branchRef(push.branch ?? ''));
  if (tags.some(({ name, oid }) => refs.get(tagRef(name)) === oid) || (await holdsRelease(tip))) return true;
  // There is no tag to look for, and the remote's tip has not been fetched, so it may contain the release.
  if (
    isInDoubt &&
    tags.length === 0 &&
    tip !== undefined &&
    !(await repository.reader.commonAncestor([tip, journal.plan.start.commit]).catch(() => undefined))
  ) {
    throw refusal(
      'push-in-doubt',
      `The push may have landed, and ${push.remote} has moved on since.`,
      'Run git fetch, then try again.',
    );
  }
  if (isInDoubt)
    host.onNotice(
      `${push.remote} does not have the release. If it was still processing the interrupted push, git fetch will show that later.`,
    );
  return false;
}

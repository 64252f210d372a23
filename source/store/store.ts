import { createStore } from 'zustand/vanilla';
import type { CheckedPlan } from '../checks/check-plan';
import { checkRemote } from '../checks/remote';
import { UnfinishedError } from '../execute/execute';
import type { Host } from '../execute/progress';
import { outcomeOf, outcomeOfError, type Outcome } from '../operations/outcome';
import { readContext } from '../operations/read-context';
import { applyRecovery, proposeRecovery } from '../operations/recover';
import { checkBeforeChoosing, executeRelease, prepareRelease, reasonToStop } from '../operations/release-steps';
import { enabledSteps, NO_CHOICES, type ReleaseContext } from '../plan/context';
import { defaultChoices } from '../plan/plan-release';
import { readRemote, targetOf } from '../project/remote';
import { inBackground } from '../support/collections';
import { cancellation } from '../support/problem';
import { neighbour } from './navigation';
import { afterEvent } from './run-state';
import type { CheckState, ReleaseActions, ReleaseState, ReleaseStore, StoreOptions } from './state';

/** The wizard's state. Its actions call the functions of a release, and keep their results for the screens. */
export function createReleaseStore(options: StoreOptions): ReleaseStore {
  return createStore<ReleaseState & ReleaseActions>()((set, get) => {
    let controller = new AbortController();
    let remoteCheck: Promise<void> | undefined;
    let hasPrompted = false;
    let latestPlanning = 0;
    let isWriting = false;

    const host = (): Host => ({
      signal: controller.signal,
      lendTerminal: options.lendTerminal,
      onEvent(event) {
        set(({ progress, screen }) => ({
          progress: afterEvent(progress, event),
          screen: event.type === 'start' ? 'execute' : screen,
        }));
        options.onEvent?.(event);
      },
    });
    const willPush = ({ project }: ReleaseContext): boolean =>
      enabledSteps(get().choices.switchedOff).push && targetOf(project, project.head) !== undefined;

    /** A release that stopped at the push can be retried or undone, so the wizard stays open for it. */
    function end(outcome: Outcome): void {
      const staysOpen = outcome.status === 'unfinished' && get().screen === 'execute' && !controller.signal.aborted;
      if (!staysOpen) controller.abort();
      set({ outcome, isClosed: !staysOpen });
    }

    /** An expected error closes the wizard with its problems. */
    async function guarded(work: () => Promise<unknown>): Promise<void> {
      try {
        await work();
      } catch (error) {
        if (error instanceof UnfinishedError && get().screen === 'detect')
          set({ screen: 'recover', unfinished: error });
        else if (!get().isClosed) end(outcomeOfError(error));
      }
    }

    async function exclusively(work: () => Promise<void>): Promise<void> {
      if (get().isBusy || get().isClosed) return;
      set({ isBusy: true });
      await guarded(work);
      set({ isBusy: false });
    }

    async function write(work: () => Promise<Outcome>): Promise<void> {
      set({ outcome: undefined, proposal: undefined });
      isWriting = true;
      end(await work().finally(() => (isWriting = false)));
    }

    function setCheck(check: CheckState): void {
      const others = get().checks.filter(({ name }) => name !== check.name);
      set({ checks: check.name === 'repository' ? [check, ...others] : [...others, check] });
    }

    /** A key can change the choices at any time, so only the latest of overlapping calls is kept. */
    async function replan(): Promise<CheckedPlan | undefined> {
      const { context } = get();
      const planning = ++latestPlanning;
      const checked = context && (await prepareRelease(context, get().choices, host()));
      if (planning === latestPlanning) set({ checked });
      return checked;
    }

    /** Behind the screens nothing may prompt. A remote that wants a password is asked again before the release. */
    async function askRemote(context: ReleaseContext, mayPrompt: boolean): Promise<void> {
      const { signal } = controller;
      const { project } = context;
      hasPrompted = mayPrompt;
      const answer = await readRemote(project, project.head, { signal, mayPrompt }, options.verify);
      if (signal.aborted) return;
      const needsPrompt =
        options.lendTerminal && !mayPrompt && answer?.adapter === 'system' && answer.error?.fault === 'credentials';
      const answered = { ...context, remote: needsPrompt ? undefined : answer };
      set({ context: answered });
      setCheck({ name: 'remote', problems: checkRemote(answered) });
      if (get().checked && !get().isBusy) await replan();
    }

    function startRemoteCheck(): void {
      const { context } = get();
      if (!context || remoteCheck || !willPush(context)) return;
      setCheck({ name: 'remote' });
      remoteCheck = inBackground(askRemote(context, false));
    }

    async function advance(): Promise<void> {
      const screen = neighbour(get(), 1);
      if (screen === 'execute') return release();
      if (screen === 'preview') {
        const { context } = get();
        let checked = await replan();
        // The remote may have answered meanwhile.
        if (get().context !== context) checked = await replan();
        const stop = checked?.plan.releases.length === 0 && reasonToStop(checked, options);
        if (stop) return end(stop);
      }
      if (screen) set({ screen });
    }

    async function release(): Promise<void> {
      const { context, checked: shown } = get();
      if (!context) return;
      if (willPush(context)) {
        await remoteCheck;
        if (!get().context?.remote && !hasPrompted) await options.lendTerminal?.(() => askRemote(context, true));
      }
      const checked = await replan();
      // Problems stay on the screen, where a step can be switched off. So does a version that the user has not seen.
      const tagsOf = (planned?: CheckedPlan): string | undefined => planned?.plan.releases.map(({ tag }) => tag).join();
      if (!checked || get().isClosed || checked.problems.length > 0 || tagsOf(checked) !== tagsOf(shown)) return;
      if (checked.plan.merged !== shown?.plan.merged) return;
      await write(() => executeRelease(context.project.repository, checked, host()));
    }

    return {
      screen: 'detect',
      checks: [],
      choices: NO_CHOICES,
      isBusy: false,
      isClosed: false,

      detect: () =>
        exclusively(async () => {
          controller.abort();
          [controller, remoteCheck] = [new AbortController(), undefined];
          set({ screen: 'detect', context: undefined, checks: [], checked: undefined });
          const read = await readContext(options, host(), { withRemote: false });
          const context = {
            ...read,
            prefersPrerelease: read.project.branchKind.kind === 'topic' && options.bump === undefined,
          };
          const choices = defaultChoices(context);
          set({ context, choices, checks: [{ name: 'repository' }] });
          startRemoteCheck();
          setCheck({ name: 'repository', problems: await checkBeforeChoosing(context, choices) });
          if (get().checks.some(({ problems = [] }) => problems.length > 0)) return;
          // A merged pull request has settled the versions and the files.
          if (choices.pullRequest && (await replan())?.plan.merged) set({ screen: 'confirm' });
          else await advance();
        }),

      proceed: () => exclusively(advance),

      back() {
        const { screen, isBusy, proposal, checked } = get();
        if (isBusy || (screen === 'confirm' && checked?.plan.merged)) return;
        if (proposal) set({ proposal: undefined });
        else if (screen !== 'execute' && screen !== 'recover') set({ screen: neighbour(get(), -1) ?? screen });
      },

      async choose(change) {
        set(({ choices }) => ({ choices: { ...choices, ...change } }));
        startRemoteCheck();
        if (get().screen === 'preview' || get().screen === 'confirm') await guarded(replan);
      },

      propose: (request) =>
        exclusively(async () => {
          const proposal = await proposeRecovery(options, request, host());
          if (proposal) set({ screen: 'recover', proposal: { ...proposal, request } });
          else end(outcomeOf('nothing-to-do'));
        }),

      recover: (request) => exclusively(() => write(() => applyRecovery(options, request, host()))),

      switchToPullRequest: () =>
        exclusively(async () => {
          const undone = await applyRecovery(options, { action: 'undo' }, { ...host(), onEvent: undefined });
          if (undone.status !== 'undone') return end(undone);
          // The repository is as it was, so all that was read of it still holds.
          set(({ choices }) => ({
            choices: { ...choices, pullRequest: true },
            outcome: undefined,
            progress: undefined,
          }));
          set({ screen: 'confirm' });
          await replan();
        }),

      cancel() {
        controller.abort();
        if (isWriting || get().isClosed) return;
        const { outcome, unfinished } = get();
        end(outcome ?? outcomeOfError(unfinished ?? cancellation()));
      },
    };
  });
}

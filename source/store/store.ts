import { setTimeout as sleep } from 'node:timers/promises';
import { createStore } from 'zustand/vanilla';
import type { CheckedPlan } from '../checks/check-plan';
import { checkRemote } from '../checks/remote';
import { UnfinishedError } from '../execute/execute';
import type { Host } from '../execute/progress';
import { withChoices } from '../operations/choices';
import type { SyncProposal } from '../operations/sync';
import { outcomeOf, outcomeOfError, type Outcome } from '../operations/outcome';
import { readContext } from '../operations/read-context';
import { applyRecovery, proposeRecovery } from '../operations/recover';
import { mayHaveOtherWork, prepareChosen, prepareDue } from '../operations/release';
import { checkBeforeChoosing, executeRelease, reasonToStop } from '../operations/release-steps';
import { enabledSteps, NO_CHOICES, type Choices, type ReleaseContext } from '../plan/context';
import { isSettled } from '../plan/plan';
import { readRemote, targetOf, type RemoteState } from '../project/remote';
import { inBackground, pluck } from '../support/collections';
import { cancellation, errorMessage, problemsOf, type Problem } from '../support/problem';
import { startingChoices } from './bump-choices';
import { carriedOver, hasEdits } from './choices';
import { neighbour } from './navigation';
import { isAsShown, versionNews } from './plan-changes';
import { afterEvent } from './run-state';
import type { CheckState, ReleaseActions, ReleaseState, ReleaseStore, Screen, StoreOptions } from './state';
import { unattendedCommand } from './unattended';

/** The choices that change the context, and not only the plan. */
const IN_CONTEXT: (keyof Choices)[] = ['switchedOn', 'allowDirty', 'preid', 'commitOverrides'];
/** Planning blocks the thread, so it is delayed until the key press has been drawn. */
const TIME_TO_DRAW_MS = 25;

/** The wizard's state. Its actions call the functions of a release, and keep their results for the screens. */
export function createReleaseStore(options: StoreOptions): ReleaseStore {
  return createStore<ReleaseState & ReleaseActions>()((set, get) => {
    let controller = new AbortController();
    /** The repository as it was read, before any choice. */
    let read: ReleaseContext | undefined;
    let remote: RemoteState | undefined;
    let remoteCheck: Promise<void> | undefined;
    let plannedChecks: ReleaseState['forgeChecks'];
    let hasPrompted = false;
    let latestChoice: Promise<unknown> | undefined;
    let latestPlanning = 0;
    let isWriting = false;
    /** Until a screen has waited for a key, an error is about the command line or the folder, and closes the wizard. */
    let isOpening = true;
    /** Where to go once the repository has been read again. */
    let returnTo: Screen | undefined;
    /** Offered steps are computed, and their code loaded, only once Confirm is reached. */
    let showsOffers = false;
    /** The plan is what `--yes` would do first, such as an upload that is missing, and not what the user has chosen. */
    let showsDue = false;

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
    const showsPlan = (screen = get().screen): boolean => screen === 'preview' || screen === 'confirm';

    /** The wizard stays open for a release that can be retried or undone, and for edits that would be lost. */
    function end(outcome: Outcome): void {
      const { screen, activity, choices, defaults } = get();
      const wouldLoseEdits = outcome.status === 'rolled-back' && activity === 'release' && hasEdits(choices, defaults);
      const staysOpen =
        (outcome.status === 'unfinished' || wouldLoseEdits) && screen === 'execute' && !controller.signal.aborted;
      if (!staysOpen) controller.abort();
      set({ outcome, isClosed: !staysOpen });
    }

    async function attempt<T>(work: () => T | Promise<T>): Promise<T | undefined> {
      try {
        return await work();
      } catch (error) {
        if (get().isClosed) return undefined;
        if (error instanceof UnfinishedError && get().screen !== 'execute')
          set({ screen: 'recover', unfinished: error });
        else if (isOpening || controller.signal.aborted) end(outcomeOfError(error));
        else set({ failure: problemsOf(error) ?? [bugOf(error)] });
        return undefined;
      }
    }

    async function exclusively(work: () => Promise<void>): Promise<void> {
      if (get().isBusy || get().isClosed) return;
      set({ isBusy: true, failure: undefined });
      await attempt(work);
      isOpening = false;
      set({ isBusy: false });
      await replanAfterChecks();
    }

    /** While `work` runs, Ctrl-C only asks it to stop. */
    async function writing<T>(work: () => Promise<T>): Promise<T> {
      isWriting = true;
      return work().finally(() => (isWriting = false));
    }

    async function run(activity: ReleaseState['activity'], work: () => Promise<Outcome>): Promise<Outcome> {
      const { outcome } = get();
      set({ outcome: undefined, proposal: undefined, activity });
      return writing(work).catch((error: unknown) => {
        // Without an outcome, the Release screen would show no menu, and the user would be stuck.
        const problems = problemsOf(error) ?? [bugOf(error)];
        if (get().screen === 'execute') set({ outcome: outcome ?? outcomeOf('rolled-back', { problems }) });
        throw error;
      });
    }

    function setCheck(check: CheckState): void {
      const others = get().checks.filter(({ name }) => name !== check.name);
      set({ checks: check.name === 'repository' ? [check, ...others] : [...others, check] });
    }

    async function applyChoices(): Promise<void> {
      const [base, { choices }] = [read, get()];
      const context = base && (await withChoices(base, choices));
      const isLatest = base === read && IN_CONTEXT.every((key) => choices[key] === get().choices[key]);
      if (context && isLatest) set({ context: { ...context, remote } });
    }

    /** A key can change the choices at any time, so only the latest of overlapping calls is kept. */
    async function replan(delay = 0): Promise<CheckedPlan | undefined> {
      const planning = ++latestPlanning;
      set({ isPlanning: true });
      try {
        if (delay > 0) await sleep(delay);
        const { context, choices } = get();
        if (!context || planning !== latestPlanning) return undefined;
        plannedChecks = get().forgeChecks;
        const checked = await (showsDue ? prepareDue : prepareChosen)(context, choices, host());
        const offers = read && showsOffers ? await (await import('../operations/offers')).offersFor(read, checked) : [];
        if (planning === latestPlanning) set({ checked, offers });
        const asked = get().forgeChecks?.commit;
        const commit = get().checked?.plan.merged ?? context.project.head.commit;
        if (asked !== undefined && asked !== commit) void attempt(askForge);
        return checked;
      } catch (error) {
        // Reading the repository again aborts an earlier plan's requests. Ignore that plan's errors.
        if (planning === latestPlanning) throw error;
        return undefined;
      } finally {
        if (planning === latestPlanning) set({ isPlanning: false });
      }
    }

    /**
     * Nothing may prompt while the screens are shown. If the remote needs a password, it is asked again before the
     * release.
     */
    async function askRemote({ project }: ReleaseContext, mayPrompt: boolean): Promise<void> {
      const { signal } = controller;
      hasPrompted = mayPrompt;
      const answer = await readRemote(project, project.head, { signal, mayPrompt }, options.verify);
      const { context } = get();
      if (signal.aborted || !context) return;
      const needsPrompt =
        options.lendTerminal && !mayPrompt && answer?.adapter === 'system' && answer.error?.fault === 'credentials';
      remote = needsPrompt ? undefined : answer;
      set({ context: { ...context, remote } });
      setCheck({ name: 'remote', problems: checkRemote({ ...context, remote }) });
      if (showsPlan() && !get().isBusy) await attempt(replan);
    }

    /** No screen waits for this. Only the release itself does, and only if the policy makes it depend on the answer. */
    async function askForge(): Promise<void> {
      const { context, checked, forgeChecks } = get();
      const { signal } = controller;
      if (!context) return;
      const { project } = context;
      const hasToken = Object.keys(project.repository.env).some((name) => name.endsWith('_TOKEN'));
      if (!(project.config.policy?.passingChecks ?? hasToken)) return;
      const commit = checked?.plan.merged ?? project.head.commit;
      if (forgeChecks?.commit !== commit) set({ forgeChecks: { commit } });
      const { refreshChecks } = await import('../addons/forge/passing-checks');
      const answer = await refreshChecks(project, commit, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
      if (signal.aborted || get().forgeChecks?.commit !== commit) return;
      set({ forgeChecks: { commit, answer: answer ?? 'not-asked' } });
      await replanAfterChecks();
    }

    /** Plans again if the forge has answered since the plan on the screen was begun. */
    async function replanAfterChecks(): Promise<void> {
      const { context, forgeChecks, isBusy, isClosed } = get();
      const hasNewAnswer = context?.project.config.policy?.passingChecks && forgeChecks !== plannedChecks;
      if (hasNewAnswer && showsPlan() && !isBusy && !isClosed) await attempt(replan);
    }

    function startRemoteCheck(): void {
      const { context } = get();
      if (!context || remoteCheck || !willPush(context)) return;
      setCheck({ name: 'remote' });
      remoteCheck = inBackground(askRemote(context, false));
    }

    /** Plans until the plan is that of the context, which the remote's answer may replace meanwhile. */
    async function planFor(screen: Screen): Promise<CheckedPlan | undefined> {
      showsOffers ||= screen === 'confirm';
      const { context } = get();
      const checked = await replan();
      return get().context === context ? checked : planFor(screen);
    }

    async function advance(): Promise<void> {
      const seen = get().checked;
      await latestChoice;
      const screen = neighbour(get(), 1);
      if (!screen || !get().context) return;
      if (screen === 'execute') return release(seen);
      if (screen === 'preview') {
        const checked = await planFor(screen);
        const stop = checked?.plan.releases.length === 0 && reasonToStop(checked, options);
        if (stop) return end(stop);
      } else if (screen === 'confirm') await planFor(screen);
      set({ screen });
    }

    /** `seen` was on the screen when Enter was pressed. */
    async function release(seen: CheckedPlan | undefined): Promise<void> {
      const { context } = get();
      if (!context) return;
      const chosen = get().checked;
      if (willPush(context)) {
        await remoteCheck;
        if (!remote && !hasPrompted) await options.lendTerminal?.(() => askRemote(context, true));
      }
      // The wizard may have been open for a long time.
      if (context.project.config.policy?.passingChecks && !chosen?.plan.pullRequest) await askForge();
      const checked = await replan();
      // Problems stay on the screen, where they can be fixed. A plan that has changed must be confirmed again.
      if (!checked || get().isClosed || checked.problems.length > 0) return;
      if (!isAsShown(checked, chosen, seen))
        return set({ news: 'The plan has just changed. Look at it, then press enter again.' });
      const unattended = unattendedCommand(get().context ?? context, get().choices, options.args ?? []);
      set({ unattended });
      end(await run('release', () => executeRelease(context.project.repository, checked, host())));
    }

    async function readAgain(): Promise<void> {
      const { screen, checked: before } = get();
      if (screen !== 'detect') returnTo = screen === 'execute' ? 'confirm' : screen;
      controller.abort();
      [controller, read, remote, remoteCheck] = [new AbortController(), undefined, undefined, undefined];
      latestPlanning++;
      set({ screen: 'detect', context: undefined, checks: [], checked: undefined, isPlanning: false });
      set({ outcome: undefined, progress: undefined, sync: undefined, forgeChecks: undefined });
      const fresh = await readContext(options, host(), { withRemote: false });
      const { branchKind, packages } = fresh.project;
      const prefersPrerelease = branchKind.kind === 'topic' && options.bump === undefined;
      read = { ...fresh, prefersPrerelease, isInteractive: true };
      const defaults = startingChoices(read);
      const choices = carriedOver(get().choices, get().defaults, defaults, pluck(packages, 'name'));
      set({ choices, defaults, checks: [{ name: 'repository' }] });
      await applyChoices();
      startRemoteCheck();
      void attempt(askForge);
      const problems = await checkBeforeChoosing(get().context ?? read, choices);
      setCheck({ name: 'repository', problems });

      const target = returnTo;
      returnTo = undefined;
      if (target && showsPlan(target)) {
        const checked = await planFor(target);
        const news = [get().news, versionNews(before, checked)].filter(Boolean).join(' ') || undefined;
        const isEmpty = checked?.plan.releases.length === 0;
        return set({ news, screen: isEmpty ? 'detect' : target });
      }
      if (!target && get().checks.some((check) => (check.problems ?? []).length > 0)) return;
      if (await findSettled()) set({ screen: 'confirm' });
      else await advance();
    }

    /** Whether a plan is due that leaves nothing to choose, as after a merged pull request. */
    async function findSettled(): Promise<boolean> {
      const { context, choices } = get();
      showsDue = context !== undefined && mayHaveOtherWork(context, choices);
      if (!showsDue && !choices.pullRequest) return false;
      if (showsDue) await remoteCheck;
      const checked = await replan().catch((error: unknown) => {
        // A registry that is down must not keep the wizard from opening.
        if (!showsDue || !problemsOf(error) || controller.signal.aborted) throw error;
      });
      const isFound = checked !== undefined && isSettled(checked.plan);
      showsDue &&= isFound;
      return isFound;
    }

    /** Hides the screens only if git may prompt. */
    function withPrompts<T>(isLikely: boolean | undefined, work: (host: Host) => Promise<T>): Promise<T> {
      const { lendTerminal } = options;
      const mayPrompt = isLikely || hasPrompted || !remote;
      return mayPrompt && lendTerminal ? lendTerminal(() => work(host())) : work({ signal: controller.signal });
    }

    async function syncFor(action: 'pull' | 'fetch-tags'): Promise<SyncProposal | undefined> {
      const { proposePull, proposeFetchingTags } = await import('../operations/sync');
      await remoteCheck;
      const project = read?.project;
      const propose = action === 'pull' ? proposePull : proposeFetchingTags;
      return project && withPrompts(false, (own) => propose(project, own));
    }

    async function applySync({ apply, done, makesCommit }: SyncProposal): Promise<void> {
      set({ sync: undefined });
      const { signal } = controller;
      const isApplied = await attempt(() => writing(() => withPrompts(makesCommit, apply)).then(() => true));
      if (signal.aborted) throw cancellation();
      if (isApplied) set({ news: done });
      // A pull that failed may still have fetched tags.
      if (get().screen !== 'recover') await readAgain();
    }

    return {
      screen: 'detect',
      checks: [],
      choices: NO_CHOICES,
      defaults: NO_CHOICES,
      offers: [],
      isPlanning: false,
      isBusy: false,
      isClosed: false,

      attempt,

      async latestPlan() {
        await latestChoice;
        return get().checked;
      },

      detect: () => exclusively(readAgain),

      proceed: () => exclusively(advance),

      back() {
        const { screen, isBusy, proposal, checked, failure, sync } = get();
        if (isBusy) return;
        if (failure) set({ failure: undefined });
        else if (proposal ?? sync) set({ proposal: undefined, sync: undefined });
        else if (screen === 'confirm' && checked && isSettled(checked.plan)) {
          // A merge must be dealt with first. Anything else can be passed over for a new release.
          if (checked.plan.merged ?? checked.plan.replaces) return;
          showsDue = false;
          set({ screen: 'detect', checked: undefined });
          void exclusively(advance);
        } else if (screen !== 'execute' && screen !== 'recover') set({ screen: neighbour(get(), -1) ?? screen });
      },

      async choose(change) {
        if (get().isBusy) return;
        const before = get().choices;
        const choices = { ...before, ...(typeof change === 'function' ? change(before) : change) };
        set({ choices, isPlanning: showsPlan() });
        startRemoteCheck();
        const earlier = latestChoice;
        const applied = IN_CONTEXT.some((key) => choices[key] !== before[key]) ? attempt(applyChoices) : undefined;
        const planned = (async () => {
          await applied;
          if (showsPlan()) await attempt(() => replan(TIME_TO_DRAW_MS));
        })();
        latestChoice = Promise.all([earlier, planned]);
        await planned;
      },

      proposeSync: (action) => exclusively(async () => set({ sync: await syncFor(action) })),

      applySync: () =>
        exclusively(async () => {
          const { sync } = get();
          if (sync) await applySync(sync);
        }),

      uncommittedEdits: () =>
        attempt(async () => read && (await import('../operations/uncommitted')).uncommittedEdits(read.project)),

      propose: (request) =>
        exclusively(async () => {
          const proposal = await proposeRecovery(options, request, host());
          if (proposal) set({ screen: 'recover', proposal: { ...proposal, request } });
          else end(outcomeOf('nothing-to-do'));
        }),

      recover: (request) =>
        exclusively(async () => end(await run(request.action, () => applyRecovery(options, request, host())))),

      planAgain: (how) =>
        exclusively(async () => {
          if (get().outcome?.status === 'unfinished') {
            const undone = await run('undo', () => applyRecovery(options, { action: 'undo' }, host()));
            if (undone.status !== 'undone' || controller.signal.aborted) return end(undone);
          }
          if (how === 'pull-request') set(({ choices }) => ({ choices: { ...choices, pullRequest: true } }));
          const sync = how === 'undo-and-pull' ? await attempt(() => syncFor('pull')) : undefined;
          if (get().isClosed) return;
          if (sync && !sync.makesCommit) return applySync(sync);
          await readAgain();
          // The menu did not mention a merge commit, so ask first.
          set({ sync });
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

function bugOf(error: unknown): Problem {
  const message = error instanceof Error ? (error.stack ?? error.message) : errorMessage(error);
  return { code: 'system-error', message, fix: 'This is a bug in release-wizard. Please report it.' };
}

// Reads all that a plan is made from.
import type { CommitOverrides } from '../changes/overrides';
import { readHistories, type HistoryNeeds } from '../changes/read-histories';
import { conventionsOf } from '../conventions/learn';
import { assertIdle } from '../execute/execute';
import type { Purpose } from '../execute/journal/journal';
import { activityOf, type Host } from '../execute/progress';
import { assertRestored, restoreTemporaryChanges } from '../execute/worktree/temporary-changes';
import { filledCommand } from '../plan/commands';
import {
  enabledSteps,
  switchedOffBy,
  type ProjectHistory,
  type ReleaseContext,
  type ReleaseOptions,
} from '../plan/context';
import { placeholdersFor } from '../plan/placeholders';
import { defaultBumps, resolveReleases, type NextRelease } from '../plan/releases';
import { openCheckout, type CheckoutNeeds } from '../project/checkout';
import { detectProject } from '../project/detect-project';
import type { Project } from '../project/project';
import { readRemote } from '../project/remote';
import { inBackground } from '../support/collections';
import { literal } from '../support/placeholders';
import { ProblemError, usageError, warning } from '../support/problem';
import { runCommand } from '../support/run-command';
import { LEVELS } from '../version/scheme';

const LABEL_COMMAND_TIMEOUT_MS = 60_000;

export interface ContextOptions extends ReleaseOptions {
  /** Nothing from the repository may be run, so a label that comes from a command gets a placeholder value. */
  dryRun?: boolean;
  /** The commits' files will be shown, so read them even where no decision needs them. */
  showsFiles?: boolean;
}

export interface ContextNeeds {
  purpose?: Purpose;
  withRemote?: boolean;
  /** For the dry run of a command that would close an unfinished run's journal. */
  ignoresJournal?: boolean;
}

/** For a command that may write. Git's status, the remote and the project are read side by side. */
export async function readContext(
  options: ContextOptions,
  host: Host,
  { purpose = 'release', withRemote, ignoresJournal }: ContextNeeds = {},
): Promise<ReleaseContext> {
  // A repository with no commits needs an explicit bump.
  const hasBump = purpose === 'release' && (options.bump ?? 'auto') !== 'auto';
  const replacesInvalid = hasBump && options.force && /^v?\d/i.test(options.bump ?? '');
  const checkout = await openCheckout(options, {
    worksWithoutHistory: ({ commit }) => hasBump && commit === false,
    replacesInvalid,
  });
  // After a restore, start again: the config may have been read from the commit that was checked out for publishing.
  if (await restoreTemporaryChanges(checkout.repository, options.dryRun))
    return readContext(options, host, { purpose, withRemote, ignoresJournal });
  if (!ignoresJournal) assertIdle(checkout.repository, purpose);
  // Everything else needs the tags, so detection starts first.
  const detection = inBackground(detectProject(checkout));
  void inBackground(checkout.status());
  const failed = new AbortController();
  const activity = { ...activityOf(host), signal: AbortSignal.any([failed.signal, host.signal ?? failed.signal]) };
  const remote =
    (withRemote ?? enabledSteps(switchedOffBy(checkout)).push)
      ? inBackground(
          checkout.repository.reader.head().then((head) => readRemote(checkout, head, activity, options.verify)),
        )
      : undefined;
  try {
    const project = await detection;
    const context = contextOf(project, options);
    if (project.packages.length === 1) void inBackground(conventionsOf(project, project.packages));
    const onWaiting = (line: string): void => host.onEvent?.({ type: 'output', line, isMeter: false });
    return { ...(await context), remote: await remote, onWaiting };
  } catch (error) {
    failed.abort();
    throw error;
  }
}

/** For a command that only answers a question. It uses no network, and runs no label command. */
export async function readQueryContext(options: ReleaseOptions, needs: CheckoutNeeds = {}): Promise<ReleaseContext> {
  const checkout = await openCheckout(options, needs);
  await assertRestored(checkout.repository);
  return contextOf(await detectProject(checkout), { ...options, dryRun: true });
}

/** The releases that `--yes` would make, without any check. */
export function nextReleases(context: ReleaseContext): NextRelease[] {
  const { problems } = context.histories;
  if (problems.length > 0) throw new ProblemError('refused', problems);
  return resolveReleases(context, { bumps: defaultBumps(context) });
}

export async function contextOf(project: Project, options: ContextOptions): Promise<ReleaseContext> {
  const { by = 1, force, bump } = options;
  const mayStepDown = force && LEVELS.some((level) => level === bump);
  if (!Number.isSafeInteger(by) || by === 0 || (by < 0 && !mayStepDown))
    throw usageError(
      'invalid-step',
      'The step must be a whole number above 0.',
      'Write it as --by 2. To step down, name the part and pass --force: patch --by -1 --force.',
    );
  const history = { project, histories: await readHistories(project, historyNeeds(options)) };
  const channel = options.config?.preid === undefined ? project.branchKind.prerelease : undefined;
  const labels = {
    preid: channel ?? (await readLabel(history, 'preid', options)),
    meta: await readLabel(history, 'meta', options),
  };
  const standIns = (['preid', 'meta'] as const).filter(
    (key) => options.dryRun && typeof project.config[key] === 'object' && !(key === 'preid' && channel),
  );
  const labelWarnings = standIns.map((key) =>
    warning(
      'not-run',
      `The command for "${key}" is not run here, so the version shows a placeholder for its output.`,
      'The release itself runs it.',
    ),
  );
  return { ...history, options, labels, labelWarnings };
}

function historyNeeds({ bump = 'auto', showsFiles }: ContextOptions): HistoryNeeds {
  // A pre-release's number also follows from the changes.
  return { depth: bump === 'auto' || bump === 'prerelease' ? 'bump' : 'notes', withFiles: showsFiles };
}

/** The context with commits corrected as "commitOverrides" would. These overrides replace any that were given before. */
export async function withOverrides(context: ReleaseContext, overrides: CommitOverrides): Promise<ReleaseContext> {
  return {
    ...context,
    histories: await readHistories(context.project, { ...historyNeeds(context.options), overrides }),
  };
}

/** A command that prints nothing gives no label, so one script can serve both nightly and stable releases. */
async function readLabel(
  history: ProjectHistory,
  key: 'preid' | 'meta',
  { dryRun }: ContextOptions,
): Promise<string | undefined> {
  const { project } = history;
  const label = project.config[key];
  if (typeof label !== 'object') return label;
  if (dryRun) return key === 'preid' ? 'rc' : 'unknown';
  const pkg = project.cwdPackage ?? project.packages[0];
  const command = filledCommand(label.command, pkg ? placeholdersFor(history, pkg, pkg.current) : {});
  const { stdout } = await runCommand(
    project.repository,
    { command, cwd: project.dir },
    { what: `The "${key}" command`, timeoutMs: LABEL_COMMAND_TIMEOUT_MS },
  );
  return literal(stdout.toString().trim()) || undefined;
}

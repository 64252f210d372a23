// The library. It never prints and never exits: a fault is a `ProblemError`, or a report with problems.
import type { WrittenConfig } from './config/schema';
import type { Host, ProgressEvent, StepStatus } from './execute/progress';
import type { ProjectFiles as FileReader } from './files/project-files';
import { checkProject } from './operations/check';
import { describeProject, type Detected } from './operations/detect';
import { readNotes, type ReleaseNotes } from './operations/notes';
import { outcomeOf, outcomeOfError, reportOf, type Report } from './operations/outcome';
import { readContext } from './operations/read-context';
import { prepareDue, release as releaseAll } from './operations/release';
import { executeRelease, reasonToStop } from './operations/release-steps';
import { showVersions, type ShownVersion, type ShowOptions } from './operations/show';
import type { ReleaseOptions } from './plan/context';
import type { Plan } from './plan/plan';
import { defaultChoices } from './plan/plan-release';
import { openCheckout } from './project/checkout';
import { ProblemError as OwnError, usageError, type Problem as Coded, type FailureKind } from './support/problem';

export type { Detector, Manifest, Pin, VersionSite } from './detectors/detector';
export { siteOf, sitesMatching } from './detectors/sites';

export type { DetectedPackage } from './operations/detect';
export type { Status } from './operations/outcome';
export type { AccountedChange } from './plan/accounts';
export type { Plan } from './plan/plan';
export type { FileEdit, Step } from './plan/step';
export type { Level, Prerelease, Scheme, Version, VersionParts } from './version/scheme';
export { schemes } from './version/schemes';
export { calver } from './version/schemes/calver';
export type { WrittenConfig as Config, Detected, ReleaseNotes, Report, StepStatus };

/** Its code is any string here, since a later release or a detector of your own may add codes. */
export type Problem = Coded<string>;

/** An expected failure. Any other error is a bug. */
export interface ProblemError extends Error {
  readonly name: 'ProblemError';
  readonly kind: FailureKind;
  readonly problems: readonly Problem[];
}
export const ProblemError = OwnError as new (kind: FailureKind, problems: readonly Problem[]) => ProblemError;

/** What a detector reads files through. An alias, since the bundled types would declare a re-exported class as a value. */
export type ProjectFiles = FileReader;

export interface Options extends Omit<ReleaseOptions, 'config'> {
  /** Settings that beat every config file, as flags do. */
  config?: WrittenConfig;
}

export interface VersionOptions extends Options, Pick<ShowOptions, 'style'> {}

export interface ExecuteOptions extends Pick<Options, 'env'> {
  /** Stops the release and takes it back. */
  signal?: AbortSignal;
  onStep?: (step: { name: string; title: string; status: StepStatus }) => void;
  /** Hears what hooks and git print, line by line. */
  onOutput?: (line: string) => void;
}

export interface PublishOptions
  extends
    Pick<Options, 'cwd' | 'configFile' | 'config' | 'packages' | 'detectors' | 'scheme' | 'access' | 'distTag'>,
    ExecuteOptions {
  /** Tags, or versions of the selected packages. Default: the release tags on HEAD, else each package's last release. */
  tags?: readonly string[];
  /** Only report what is still missing. */
  dryRun?: boolean;
}

/** What `--dry-run --json` prints, with what `execute` needs. It is plain data. */
export interface PlannedReport extends Report {
  /** Present if the status is `planned`. */
  work?: { root: string; git: 'auto' | 'isomorphic' | 'system'; plan: Plan };
}

/** The config is validated, and its short forms are expanded, when it is loaded. */
const inner = (options: Options): ReleaseOptions => options as ReleaseOptions;

export function detect(options: Options = {}): Promise<Detected> {
  return describeProject(inner(options));
}

async function showOne(options: ShowOptions): Promise<ShownVersion & { version: string }> {
  const [shown, another] = (await showVersions(options)).versions;
  if (shown?.version && !another) return { ...shown, version: shown.version };
  throw usageError(
    'several-packages',
    'There are several packages here.',
    'Name one in "packages", or call detect or plan.',
  );
}

export async function currentVersion(options: VersionOptions = {}): Promise<string> {
  return (await showOne(inner(options))).version;
}

/** Undefined if the bump is `auto` and there is nothing to release. */
export async function nextVersion(options: VersionOptions = {}): Promise<string | undefined> {
  const { version, isNew } = await showOne({ ...inner(options), next: true });
  return isNew ? version : undefined;
}

/** Of the coming release, or of the past one that `bump` names. */
export function notes(options: Options = {}): Promise<ReleaseNotes[]> {
  return readNotes(inner(options));
}

/** Empty if the files, the tags and the config agree. */
export async function check(options: Options = {}): Promise<Problem[]> {
  const { mismatches, others } = await checkProject(inner(options));
  return [...mismatches, ...others];
}

/** Makes every check and changes nothing. */
export async function plan(options: Options = {}): Promise<PlannedReport> {
  try {
    const context = await readContext(inner(options), {});
    const checked = await prepareDue(context, defaultChoices(context), {});
    const stop = reasonToStop(checked, inner(options));
    const { root, mode: git } = context.project.repository;
    return stop
      ? reportOf(stop)
      : { ...reportOf(outcomeOf('planned', checked)), work: { root, git, plan: checked.plan } };
  } catch (error) {
    return reportOf(outcomeOfError(error));
  }
}

/** Does exactly what was planned, or refuses if HEAD or a file has changed since. Any other report comes back as it is. */
export async function execute({ work, ...report }: PlannedReport, options: ExecuteOptions = {}): Promise<Report> {
  if (!work) return report;
  const { env } = options;
  try {
    const { repository } = await openCheckout(
      { cwd: work.root, env, config: { git: work.git } },
      { skipProjectConfig: true },
    );
    const outcome = await executeRelease(repository, { plan: work.plan, warnings: [] }, hostOf(options));
    const after = reportOf(outcome);
    return {
      ...after,
      changes: report.changes,
      warnings: [...report.warnings, ...after.warnings],
      diagnostics: [...(report.diagnostics ?? []), ...after.diagnostics],
    };
  } catch (error) {
    return reportOf(outcomeOfError(error));
  }
}

/** Does all that `--yes` does, which may take several plans: after tagging a merged pull request, it proposes the next. */
export async function release(options: Options & ExecuteOptions = {}): Promise<Report> {
  return reportOf(await releaseAll(inner(options), hostOf(options)).catch(outcomeOfError));
}

/** Does what follows tags that exist, as `release-wizard publish --yes` does. It skips what is done already. */
export async function publish(options: PublishOptions = {}): Promise<Report> {
  const { publishTags } = await import('./operations/publish');
  return reportOf(await publishTags(inner(options), hostOf(options)).catch(outcomeOfError));
}

function hostOf({ signal, onOutput, onStep }: ExecuteOptions): Host {
  const onEvent = (event: ProgressEvent): void => {
    if (event.type === 'step') onStep?.({ name: event.step.name, title: event.step.title, status: event.status });
    else if (event.type === 'output' && !event.isMeter) onOutput?.(event.line);
  };
  return { signal, onEvent };
}

import { basename } from 'node:path';
import type { StepContext } from '../../execute/step-runner';
import { stepsOf } from '../../plan/plan';
import type { PublishStep } from '../../plan/step';
import { oneTimePassword } from '../../support/npm-run';
import { collecting, failure } from '../../support/problem';
import type { RunResult } from '../../support/process';
import { assertSuccess } from '../../support/run-command';
import { withTemporaryDir } from '../../support/temporary';
import { printable } from '../../support/text';
import { option, optionIn } from './publisher';
import { clientOf, filesOf, hasVersion, readListing } from './registries';
import type { Listing } from './registries/listing';
import { discardRehearsal, rehearsedFiles } from './rehearsal';
import { inspect, reportFor } from './rehearsal/inspect';
import { pack } from './rehearsal/pack';
import { inPlace, runTool, taggedCommit } from './tool';

type Context = StepContext<PublishStep>;

/** How PyPI, GitLab, Gitea, Nexus and Artifactory turn down a file that they have. */
const FILE_EXISTS = /already exists?|already been taken|\b409 Conflict|does not allow updating|overwrite artifact/i;
/** How each JavaScript tool reports a failed script. Such output is not from the registry. */
const SCRIPT_FAILED =
  /^npm (error|ERR!) command failed|ELIFECYCLE|^error Command failed|script failed \(exit code|script "[^"]+" exited/m;

export async function publish(context: Context): Promise<void> {
  const { journal, step } = context;
  let isLast = true;
  try {
    await publishOnce(context);
    isLast = stepsOf(journal.plan, 'publish').at(-1) === step;
  } finally {
    if (isLast) discardRehearsal(journal);
  }
}

async function publishOnce(context: Context): Promise<void> {
  const { repository, step, record, save, host } = context;
  // An earlier attempt may have landed although it failed, or was cut short.
  const isRetry = (record.commit ?? step.commit) !== undefined;
  const listing = isRetry ? await readListing(repository, step, host.signal) : undefined;
  if (!step.build && hasVersion(step, listing?.versions)) return reportAlreadyPublished(context);
  await inPlace(context, step, () =>
    withPackedFiles(context, async (files) => {
      save({ commit: taggedCommit(context, step) });
      await (step.build
        ? uploadDistributions(context, files, isRetry, listing)
        : uploadPackage(context, files, isRetry));
    }),
  );
}

/** With no rehearsal before it, as for a tag that exists, a package is packed and verified here. Cargo does that itself. */
async function withPackedFiles(context: Context, work: (files: string[]) => Promise<void>): Promise<void> {
  const { journal, step } = context;
  const rehearsed = rehearsedFiles(journal).get(step);
  if (rehearsed) return work(rehearsed);
  const isSwitchedOff = journal.plan.steps.some(({ kind, skipped }) => kind === 'rehearse' && skipped);
  const verified = isSwitchedOff || step.tool === 'cargo' ? undefined : step.packing;
  const packing = verified ?? (step.build && { command: step.build });
  if (!packing) return work([]);
  return withTemporaryDir(async (dir) => {
    const files = await pack(context, step, packing, dir);
    if (verified) await inspect(context, step, files);
    await work(files);
  });
}

async function uploadPackage(context: Context, files: readonly string[], isRetry: boolean): Promise<void> {
  const { repository, step } = context;
  const upload = files.length === 1 ? step.packing?.upload : undefined;
  const command = upload ? [step.command, upload.args ?? [], ...files].flat() : step.command;
  // npm finds it in the environment, where other users of the machine cannot see it.
  const takesOtp = step.registry?.kind === 'npm' && step.tool !== 'npm' && optionIn(command, 'otp') === undefined;
  const otp = option('otp', takesOtp ? oneTimePassword(repository.env) : undefined);
  const what = `Publishing ${step.package}`;
  const result = await runTool(context, step, otp.length > 0 ? [command, otp].flat() : command, {
    what,
    cwd: upload?.cwd,
    mayFail: true,
  });
  if (result.code !== 0 && isRetry && (await isAlreadyUploaded(context, result))) return;
  assertSuccess(result, command, what);
  for (const script of upload?.after ?? []) await runTool(context, step, script, { what, cwd: step.cwd });
  await readBack(context);
}

/**
 * Whether the upload failed because the version is already there. The tool's output decides only if the registry lists
 * nothing.
 */
async function isAlreadyUploaded(context: Context, result: RunResult): Promise<boolean> {
  const { step, progress } = context;
  const said = outputOf(result);
  const refusal = step.alreadyThere && new RegExp(step.alreadyThere, 'm');
  if (!refusal || ![said, unwrapped(said)].some((text) => refusal.test(text)) || SCRIPT_FAILED.test(said)) return false;
  const listing = await askAgain(context);
  const isListed = hasVersion(step, listing?.versions);
  if (!isListed && /\b(previously|already) staged/i.test(unwrapped(said))) {
    reportFor(progress, step).state = 'staged';
    progress.notice(
      `${step.package} ${step.version} is staged, and not available yet: the registry is scanning it, or it waits for approval.`,
    );
    return true;
  }
  // A token that may only upload sees no versions of a private package.
  if (!isListed && listing?.versions.length) return false;
  reportAlreadyPublished(context);
  return true;
}

/** A retry uploads only the files that the index lacks. If the index lists nothing, each file is tried separately. */
async function uploadDistributions(
  context: Context,
  files: string[],
  isRetry: boolean,
  listing?: Listing,
): Promise<void> {
  const { step } = context;
  const what = `Publishing ${step.package}`;
  const due = files.filter((file) => !filesOf(step, listing).includes(basename(file)));
  const triesEachFile = isRetry && !listing?.versions.length;
  let hasUploaded = false;
  for (const batch of triesEachFile ? due.map((file) => [file]) : due.length > 0 ? [due] : []) {
    const command = [step.command, batch].flat();
    const result = await runTool(context, step, command, { what, mayFail: true });
    if (result.code !== 0 && triesEachFile && FILE_EXISTS.test(unwrapped(outputOf(result)))) continue;
    assertSuccess(result, command, what);
    hasUploaded = true;
  }
  return hasUploaded ? readBack(context) : reportAlreadyPublished(context);
}

const outputOf = ({ stdout, stderr }: RunResult): string => printable(`${stdout.toString()}\n${stderr}`);

/** Some tools break long lines. */
const unwrapped = (text: string): string => text.replace(/[\s│]+/g, ' ');

const askAgain = ({ repository, step, host }: Context): Promise<Listing | undefined> =>
  collecting([], () => readListing(repository, step, host.signal));

function reportAlreadyPublished({ step, progress }: Context): void {
  progress.notice(`${step.package} ${step.version} had been published already.`);
}

/** Checks that the registry lists the upload. The tools treat any 200 as success, even one from a gateway. */
async function readBack(context: Context): Promise<void> {
  const { repository, step, progress, host } = context;
  if (!step.registry) return;
  const name = `${step.package} ${step.version}`;
  const report = reportFor(progress, step);
  if (step.isStaged) {
    report.state = 'staged';
    return progress.notice(
      `${name} is staged. It is available once a maintainer approves it: see npm stage list ${step.package}.`,
    );
  }
  const listing = await askAgain(context);
  report.state = !listing ? 'unknown' : hasVersion(step, listing.versions) ? 'listed' : 'unlisted';
  // The public registries scan a new version, or cache their lists, for some minutes.
  if (report.state !== 'unlisted' || (await clientOf(step)?.isPublic(repository, step, host.signal))) return;
  if (listing?.isMalformed)
    throw failure(
      'not-arrived',
      `${step.tool ?? 'The tool'} reported success, but the server does not have ${name}, and does not answer as a registry does.`,
      "Check the registry's URL, and any proxy or gateway in front of it.",
    );
  progress.notice(
    `${name} was uploaded, but the registry does not list it yet. If it does not appear, ${step.isSnapshot ? 'make another snapshot' : 'run release-wizard publish'}.`,
  );
}

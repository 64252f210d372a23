import type { CheckedPlan } from '../checks/check-plan';
import type { Host } from '../execute/progress';
import { outcomeOfError, type Outcome } from '../operations/outcome';
import { publishTags } from '../operations/publish';
import type { RunOptions } from '../operations/release-steps';
import { usageError } from '../support/problem';
import { writeGithubOutput } from './github-output';
import { deliveryConfig, projectOptions, type ConfirmFlags, type DeliveryFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { printingHost, printOutcome, printPlan } from './report';
import type { Terminal } from './terminal';

interface PublishFlags extends ConfirmFlags, DeliveryFlags {
  package?: string[];
  remote?: string;
  strict?: boolean;
}

export const publish: Handler<PublishFlags> = (flags, tags, terminal) => {
  const config = { ...deliveryConfig(flags), remote: flags.remote, strict: flags.strict };
  const { dryRun, access, distTag } = flags;
  const options = { ...projectOptions(flags), config, packages: flags.package, dryRun, tags, access, distTag };
  return runAfterAsking(terminal, flags, (approve, host) => publishTags({ ...options, approve }, host));
};

/** What these flags ask for cannot be part of a snapshot. */
const NOT_IN_SNAPSHOT = ['distTag', 'pullRequest', 'forgeRelease', 'attach', 'draft', 'releaseBranch', 'preid', 'meta'];

export async function snapshot(
  tag: string,
  flags: ConfirmFlags & DeliveryFlags,
  options: RunOptions,
  terminal: Terminal,
): Promise<number> {
  const given = Object.entries(flags).find(([name, value]) => value && NOT_IN_SNAPSHOT.includes(name))?.[0];
  const other = flags.publish === false ? 'no-publish' : given?.replace(/[A-Z]/g, '-$&').toLowerCase();
  if (other) throw usageError('bad-usage', `--snapshot cannot be used with --${other}.`, 'Leave one of them out.');
  const { publishSnapshot } = await import('../operations/snapshot');
  return runAfterAsking(terminal, flags, (approve, host) => publishSnapshot(tag, { ...options, approve }, host));
}

async function runAfterAsking(
  terminal: Terminal,
  flags: ConfirmFlags,
  run: (approve: RunOptions['approve'], host: Host) => Promise<Outcome>,
): Promise<number> {
  const approve = async ({ plan, warnings }: CheckedPlan): Promise<void> => {
    if (flags.yes) return;
    printPlan(terminal, plan);
    terminal.warnings(warnings);
    await confirm(terminal, 'Publish?', flags);
  };
  const host = printingHost(terminal, { announces: flags.yes });
  const outcome = await run(approve, host).catch(outcomeOfError);
  writeGithubOutput(terminal, outcome);
  return printOutcome(terminal, outcome, { withPlan: flags.dryRun });
}

import type { RecoveryRequest } from '../execute/recovery/decide';
import { outcomeOfError, type Outcome } from '../operations/outcome';
import { applyRecovery, nothingToRecover, outcomeOfProposal, proposeRecovery } from '../operations/recover';
import { describePlan } from '../plan/plan';
import { writeGithubOutput } from './github-output';
import { projectOptions, type ConfirmFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { printingHost, printOutcome } from './report';
import type { Terminal } from './terminal';

export const resume: Handler<ConfirmFlags & { skip?: boolean }> = (flags, _, terminal) =>
  recoverWith({ action: 'resume', skip: flags.skip }, flags, terminal);

export const undo: Handler<ConfirmFlags & { revert?: boolean; deleteTag?: boolean; force?: boolean }> = (
  flags,
  _,
  terminal,
) =>
  recoverWith(
    { action: 'undo', revert: flags.revert, deleteTag: flags.deleteTag, force: flags.force },
    flags,
    terminal,
  );

async function recoverWith(request: RecoveryRequest, flags: ConfirmFlags, terminal: Terminal): Promise<number> {
  const options = { ...projectOptions(flags), dryRun: flags.dryRun };
  const host = printingHost(terminal);
  const finish = (outcome: Outcome): number => {
    if (request.action === 'resume') writeGithubOutput(terminal, outcome);
    return printOutcome(terminal, outcome);
  };
  const proposal = await proposeRecovery(options, request, host).catch(outcomeOfError);
  if (!proposal || 'exitCode' in proposal) return finish(proposal ?? (await nothingToRecover(options, request, host)));

  const { plan, actions } = proposal;
  if (actions.length > 0)
    terminal.text.line(
      terminal.text.paint('bold', `To ${request.action} ${describePlan({ ...plan, isReversal: false })}:`),
    );
  for (const action of actions) terminal.say(`  ${action}`);
  if (actions.length === 0 || flags.dryRun) return printOutcome(terminal, outcomeOfProposal(proposal));
  // With --yes, the report at the end names them.
  if (!flags.yes) for (const sentence of proposal.remains ?? []) terminal.remark(sentence);
  await confirm(terminal, 'Go ahead?', flags);
  return finish(await applyRecovery(options, request, host).catch(outcomeOfError));
}

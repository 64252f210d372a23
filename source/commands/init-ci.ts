import { applyTask } from '../operations/apply';
import { planWorkflow } from '../operations/workflow/plan-workflow';
import type { CiForge } from '../operations/workflow/texts';
import { editsOf } from '../plan/plan';
import { exitCodes, usageError } from '../support/problem';
import { projectOptions, type ConfirmFlags } from './handler';
import { confirm } from './prompt';
import { printDiffs, printingHost } from './report';
import { diffsOf, printDryRun } from './task';
import type { Terminal } from './terminal';

interface CiFlags extends ConfirmFlags {
  ci?: string | true;
  from?: string;
  force?: boolean;
}

export async function initCi(flags: CiFlags, version: string | undefined, terminal: Terminal): Promise<number> {
  const { ci, from, force, dryRun } = flags;
  if (ci === undefined) throw usageError('bad-usage', '--from is only for a workflow.', 'Add --ci.');
  if (version !== undefined)
    throw usageError('bad-usage', 'init --ci writes only a workflow.', `Run release-wizard init ${version} by itself.`);
  const workflow = await planWorkflow({
    ...projectOptions(flags),
    forge: ci === true ? undefined : (ci as CiForge),
    from,
    force,
  });
  const { forge, path, todo } = workflow;
  const edits = editsOf(workflow.plan);
  printDiffs(terminal, edits);
  terminal.say(edits.length > 0 ? '' : `${path} is already up to date.`);
  if (dryRun) printDryRun(terminal);
  else if (edits.length > 0) {
    await confirm(terminal, 'Write this?', flags);
    await applyTask(workflow, printingHost(terminal));
  }
  if (todo.length > 0) terminal.say(['Before you push it:', ...todo].join('\n  '));
  terminal.json({ status: dryRun ? 'planned' : 'written', forge, files: diffsOf(edits), todo, problems: [] });
  return exitCodes.done;
}

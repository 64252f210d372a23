import { shownWarnings } from '../checks/warning-levels';
import { applyTask } from '../operations/apply';
import { planSetup, readSetup, trySetup, type Setup, type Trial } from '../operations/init';
import { projectLine } from '../operations/summary';
import type { ToolReport } from '../operations/takeover/takeover';
import { contextWarnings } from '../plan/context';
import { editsOf } from '../plan/plan';
import { exitCodes, reportedWarnings, usageError, warning, type Warning } from '../support/problem';
import { count, listed } from '../support/text';
import { projectOptions, type ConfirmFlags, type Handler } from './handler';
import { ask, confirm, noTerminal } from './prompt';
import { printDiffs, printingHost } from './report';
import { diffsOf, printDryRun } from './task';
import type { Terminal } from './terminal';

interface InitFlags extends ConfirmFlags {
  force?: boolean;
  versionFile?: boolean;
  ci?: string | true;
  from?: string;
}

export const init: Handler<InitFlags> = async (flags, [version], terminal) => {
  if (flags.ci ?? flags.from) return (await import('./init-ci')).initCi(flags, version, terminal);
  const setup = await readSetup({ ...projectOptions(flags), force: flags.force });
  if (!flags.yes && !flags.dryRun && !terminal.canAsk()) throw noTerminal();
  terminal.text.line(terminal.text.paint('bold', projectLine(setup.context, [])));
  const warnings = shownWarnings(contextWarnings(setup.context), setup.context.project.config);
  terminal.warnings(warnings);
  const task = planSetup(setup, await firstVersion(setup, version, flags, terminal));
  const edits = editsOf(task.plan);
  printDiffs(terminal, edits);
  terminal.text.line();
  for (const report of setup.tools) printReport(report, terminal);
  if (flags.dryRun) printDryRun(terminal);
  else if (edits.length === 0) terminal.say(`${setup.path} is already up to date.`);
  else {
    await confirm(terminal, 'Write this?', flags);
    await applyTask(task, printingHost(terminal));
    if (!setup.context.project.repository.noHistory)
      terminal.text.line('Commit it, then see what a release would do: release-wizard --dry-run');
  }
  const trials = setup.tools.length > 0 ? await trySetup(setup) : [];
  printTrials(trials, terminal);
  terminal.json({
    status: flags.dryRun ? 'planned' : 'written',
    config: task.config,
    files: diffsOf(edits),
    tools: setup.tools,
    replays: trials,
    problems: [],
    ...reportedWarnings([...warnings, ...setup.tools.flatMap(warningsOf)]),
  });
  return exitCodes.done;
};

async function firstVersion(
  { firstVersion: usual }: Setup,
  given: string | undefined,
  flags: InitFlags,
  terminal: Terminal,
): Promise<string | undefined> {
  const isWanted = usual !== undefined && flags.versionFile !== false;
  if (given !== undefined && !isWanted)
    throw usageError(
      'bad-usage',
      `There is no new version file to put ${given} in.`,
      `To set the version, run release-wizard ${given}`,
    );
  if (!isWanted || given !== undefined) return given;
  if (flags.yes || flags.dryRun) return usual;
  const answer = await ask(
    terminal,
    `No file holds the version. Start a VERSION file at which, or "no" for tags alone? [${usual}]`,
  );
  return /^no?$/i.test(answer) ? undefined : /^(y|yes|)$/i.test(answer) ? usual : answer;
}

function warningsOf({ tool, file, untranslated }: ToolReport): Warning[] {
  return untranslated.map((setting) =>
    warning('other-tool', `Not carried over from ${file ?? tool}: ${setting}`, '', { path: file }),
  );
}

function printReport(report: ToolReport, terminal: Terminal): void {
  const { tool, file, carried, taken, notes } = report;
  const title = `From ${tool}${file === undefined ? '' : ` (${file})`}`;
  terminal.text.line(`${terminal.text.paint('bold', title)}: ${carried.join(', ') || 'no settings'}`);
  if (taken.length > 0) terminal.say(`  Taken over: ${taken.join(', ')}`);
  for (const note of notes) terminal.say(`  ${note}`);
  terminal.warnings(warningsOf(report));
  terminal.text.line();
}

function printTrials(trials: readonly Trial[], terminal: Terminal): void {
  if (trials.length === 0) return;
  terminal.text.line();
  for (const { tags, differences } of trials)
    terminal.say(`  ${listed(tags)}: ${differences.length > 0 ? listed(differences) : 'the same'}`);
  const same = trials.filter(({ differences }) => differences.length === 0).length;
  terminal.say(
    `With this config, ${same} of the last ${count(trials.length, 'release')} came out the same. The notes were not compared.`,
  );
}

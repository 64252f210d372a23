import { applyTask, writingTask } from '../operations/apply';
import { checkProject } from '../operations/check';
import { exitCodes, reportedWarnings } from '../support/problem';
import { count } from '../support/text';
import { annotation } from './annotations';
import { releaseOptions, type BumpFlags, type ConfirmFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { printDiffs, printingHost } from './report';
import { diffsOf, printDryRun } from './task';

interface CheckFlags extends ConfirmFlags, BumpFlags {
  fix?: boolean;
  requireTags?: boolean;
  format?: 'text' | 'github';
}

export const check: Handler<CheckFlags> = async (flags, _, terminal) => {
  const { project, siteCount, mismatches, edits, others, warnings } = await checkProject({
    ...releaseOptions(flags),
    requireTags: flags.requireTags,
  });
  const task = flags.fix && project && edits.length > 0 ? writingTask(project, edits) : undefined;
  if (task) {
    printDiffs(terminal, edits);
    terminal.text.line();
    if (flags.dryRun) printDryRun(terminal);
    else {
      await confirm(terminal, `Write ${count(edits.length, 'file')}?`, flags);
      await applyTask(task, printingHost(terminal));
    }
  }

  const isFixed = task !== undefined && !flags.dryRun;
  const problems = [...(isFixed ? [] : mismatches), ...others];
  if (flags.format === 'github') {
    for (const found of warnings) terminal.text.verbatim(terminal.safe(annotation('warning', found)));
    for (const problem of problems) terminal.text.verbatim(terminal.safe(annotation('error', problem)));
  } else terminal.warnings(warnings);
  // If consecutive problems have the same fix, print it once.
  terminal.problems(
    problems.map((problem, index) => (problem.fix === problems[index + 1]?.fix ? { ...problem, fix: '' } : problem)),
  );
  if (isFixed) terminal.text.line('The changes are not committed yet.');
  else if (problems.length === 0)
    terminal.text.line(
      `${terminal.text.paint('green', '✔')} Nothing disagrees: the version is ${siteCount > 0 ? `in ${count(siteCount, 'place')}` : 'only in the tags'}.`,
    );
  terminal.json({
    status: problems.length > 0 ? 'failed' : isFixed ? 'fixed' : 'ok',
    files: diffsOf(edits),
    problems,
    ...reportedWarnings(warnings),
  });
  return problems.length > 0 ? exitCodes.failed : exitCodes.done;
};

// A plan, its progress and its outcome as plain text.
import type { Host, ProgressEvent } from '../execute/progress';
import { isSkippedDelivery, reportOf, type Outcome } from '../operations/outcome';
import { closingLines } from '../operations/summary';
import { unifiedDiff } from '../plan/diff';
import { editsOf, stepsOf, type Plan } from '../plan/plan';
import type { FileEdit } from '../plan/step';
import { withVisibleControls } from '../support/text';
import type { Style, Terminal } from './terminal';

const MARKS = { done: ['green', '✔'], failed: ['red', '✖'], skipped: ['dim', '-'], undone: ['yellow', '↩'] } as const;
const DIFF_STYLES: Record<string, Style | undefined> = { '+': 'green', '-': 'red', '@': 'cyan' };

function printReleases(terminal: Terminal, plan: Plan): void {
  const [push] = stepsOf(plan, 'push');
  if (plan.line) terminal.say(`On the ${plan.line}`);
  if (push?.branch && push.branch !== plan.start.branch)
    terminal.text.line(terminal.safe(`${plan.start.branch ?? 'HEAD'} → ${push.remote}/${push.branch}`));
  for (const { package: name, from, to, reason } of plan.releases) {
    terminal.text.line(
      `${terminal.text.paint('bold', `${name} ${from === null || from === to ? '' : `${from} → `}${to}`)} ${terminal.text.paint('dim', `(${reason})`)}`,
    );
  }
}

/** In a pipe, the diffs keep their carriage returns, so that `git apply` takes them. */
export function printDiffs(terminal: Terminal, edits: readonly FileEdit[]): void {
  const isPlain = !terminal.hasColor(terminal.io.stdout) && !terminal.io.stdout.isTTY;
  for (const edit of edits) {
    const lines = unifiedDiff(edit).split('\n').slice(0, -1);
    const shown = lines.map((line, index) => {
      const [text, ending] = line.endsWith('\r')
        ? [withVisibleControls(line.slice(0, -1)), isPlain ? '\r' : '']
        : [withVisibleControls(line), ''];
      const style = index < 2 ? 'bold' : DIFF_STYLES[line.charAt(0)];
      return (style && !isPlain ? terminal.text.paint(style, text) : text) + ending;
    });
    terminal.text.line(
      `\n${terminal.text.paint('dim', `# ${edit.path}: ${edit.reasons.join('; ')}`.replaceAll('\n', ' '))}\n${shown.join('\n')}`,
    );
  }
}

export function printPlan(terminal: Terminal, plan: Plan): void {
  printReleases(terminal, plan);
  printDiffs(terminal, editsOf(plan));
  terminal.text.line(`\n${terminal.text.paint('bold', 'Steps')}`);
  for (const step of plan.steps) {
    const note = step.skipped;
    terminal.text.line(
      `  ${step.skipped ? terminal.text.paint('dim', `skip: ${step.title}`) : terminal.safe(step.title)}${note ? terminal.text.paint('dim', ` (${note})`) : ''}`,
    );
  }
  terminal.text.line();
}

/** For work that only reads. If there is a terminal, ssh may ask on it. */
export function readingHost(terminal: Terminal): Host {
  return { lendTerminal: terminal.canAsk() ? (work) => work() : undefined };
}

/** Prints each step as it ends, and rolls back on Ctrl-C. With `announces`, the versions are printed first. */
export function printingHost(terminal: Terminal, { announces = false } = {}): Host {
  const onEvent = (event: ProgressEvent): void => {
    if (event.type === 'start' && announces) printReleases(terminal, event.plan);
    if (event.type === 'start') terminal.warnings(event.warnings ?? []);
    if (event.type === 'output' && !event.isMeter) terminal.output(event.line);
    if (event.type !== 'step' || event.status === 'pending' || event.status === 'running') return;
    const [style, mark] = MARKS[event.status];
    terminal.text.line(
      `${terminal.text.paint(style, mark)} ${event.status === 'undone' ? 'Taken back: ' : ''}${terminal.safe(event.step.title)}`,
    );
  };
  return { ...readingHost(terminal), signal: terminal.io.catchInterrupts(), onEvent };
}

export function printOutcome(
  terminal: Terminal,
  outcome: Outcome,
  { withPlan = false, withClosing = true } = {},
): number {
  if (withPlan && !terminal.isJson && outcome.plan?.steps.length && outcome.status !== 'unfinished')
    printPlan(terminal, outcome.plan);
  else if (outcome.exitCode === 0)
    for (const { title, skipped } of outcome.plan?.steps.filter(isSkippedDelivery) ?? [])
      terminal.text.line(terminal.text.paint('dim', `- Skipped: ${title} (${skipped})`));
  terminal.warnings(outcome.warnings);
  for (const notice of outcome.notices ?? [])
    terminal.stderr.line(`${terminal.stderr.paint('cyan', '›')} ${terminal.safe(notice)}`);
  terminal.problems(outcome.problems);
  const [headline, ...hints] = withClosing ? closingLines(outcome) : [];
  const closer = outcome.exitCode === 0 ? terminal.text : terminal.stderr;
  if (headline)
    closer.line([closer.paint('bold', headline), ...hints.map((hint) => closer.paint('dim', hint))].join('\n'));
  if (terminal.isJson) terminal.json(reportOf(outcome));
  return outcome.exitCode;
}

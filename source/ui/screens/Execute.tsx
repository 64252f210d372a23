import type { ReactElement } from 'react';
import { closingLines } from '../../operations/summary';
import type { ReleaseState } from '../../store/state';
import { Frame } from '../components/Frame';
import type { MenuItem } from '../components/Menu';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import type { Binding } from '../keymap';
import { Reader } from '../overlays/Reader';
import { noticeRows } from '../rows/notices';
import { clamp, dim, limited, spaced, type Row } from '../rows/row';
import { progressRows } from '../rows/steps';
import { widthOf, wrapLine, wrapMessage } from '../rows/text';

export function Execute(): ReactElement | null {
  const state = useRelease();
  const { progress, outcome, activity, unattended, isClosed, isBusy, recover, propose, planAgain, cancel } = state;
  const { columns, rows } = useSize();
  const { open } = useView();
  if (!progress) return null;

  const isStuck = outcome !== undefined && !isClosed && !isBusy;
  // Once the wizard has closed, problems are printed in full below it.
  const problems = isStuck ? outcome.problems.filter(({ code }) => code !== 'unfinished') : [];
  // After a restart there are no choices to plan with.
  const offers = (action: string): boolean =>
    state.context !== undefined && problems.some(({ actions }) => actions?.some((own) => own === action));
  const items: (MenuItem | false)[] =
    outcome?.status === 'unfinished'
      ? [
          offers('undo-and-pull') && {
            label: 'Undo it, pull, and plan again with the same choices',
            run: () => planAgain('undo-and-pull'),
          },
          // The remaining steps are on the screen already, so a retry needs no confirmation.
          { label: 'Try again', run: () => recover({ action: 'resume' }) },
          { label: 'Undo the release', run: () => propose({ action: 'undo' }) },
          offers('pull-request') && {
            label: 'Undo it, and open a pull request instead',
            run: () => planAgain('pull-request'),
          },
          { label: 'Leave it for now', run: cancel },
        ]
      : [
          { label: 'Check again, and go back to Confirm with the same choices', run: () => planAgain() },
          { label: 'Quit', run: cancel },
        ];
  const menu = isStuck ? items.filter((item) => item !== false) : undefined;

  const isDone = outcome?.status === 'released' || outcome?.status === 'proposed';
  const closing: Row[] = (outcome ? closingLines(outcome) : []).flatMap((text, index) =>
    wrapMessage(text, columns).map((line) => [{ text: line, isBold: index === 0, isDim: index > 0 }]),
  );
  if (isDone && unattended && activity !== 'undo')
    closing.push(...commandRows('To do this without prompts:', unattended, columns));
  const room = rows - (menu ? menu.length + 1 : 0) - spaced(closing).length;
  const steps = progressRows(progress, clamp(isDone ? room : Math.ceil(room / 2), 1, progress.plan.steps.length));
  const left = room - steps.length - 1;
  const notices = problems.flatMap((problem) => noticeRows(problem, false, columns));
  const output = isDone || left < 1 ? [] : progress.output.slice(-left).map((line) => [dim(`  │ ${line}`)]);
  const all = [...progress.output, ...problems];
  const draw = (line: (typeof all)[number], width: number): Row[] =>
    typeof line === 'string' ? wrapLine(line, width).map((text) => [dim(text)]) : noticeRows(line, false, width);
  const read = {
    keys: ['w'],
    hint: 'output',
    help: 'Read the output and the problems in full',
    run: () => open(<Reader title="Output" lines={all} draw={draw} />),
  };
  return (
    <Frame
      isRunning={!isStuck}
      keys={[isStuck ? read : stopKey(state)]}
      menu={menu}
      rows={[
        ...steps,
        ...spaced(isStuck ? limited(notices, left, [dim('  … press w to read all of it')]) : output),
        ...spaced(closing),
      ]}
    />
  );
}

/** A long command is continued as a shell would have it, so that it can still be copied. */
function commandRows(label: string, command: string, columns: number): Row[] {
  if (widthOf(`${label} ${command}`) <= columns) return [[dim(`${label} ${command}`)]];
  const lines = [''];
  for (const word of command.match(/(?:'[^']*'|"[^"]*"|\\.|[^ ])+/g) ?? []) {
    const last = lines.pop() ?? '';
    lines.push(
      ...(last && widthOf(`${last} ${word} \\`) > columns - 2 ? [`${last} \\`, word] : [`${last} ${word}`.trim()]),
    );
  }
  return lines.some((line) => widthOf(line) > columns - 2)
    ? []
    : [label, ...lines.map((line) => `  ${line}`)].map((line) => [dim(line)]);
}

/** What Ctrl-C does now. A rollback goes on in spite of it. */
function stopKey({ progress, activity }: ReleaseState): Binding | false {
  const { plan, statuses = [] } = progress ?? {};
  const isPastRollback = statuses.some(
    (status, index) => plan?.steps[index]?.isFinal && status !== 'pending' && status !== 'skipped',
  );
  const isGoingBack = activity === 'undo' || (activity === 'release' && !isPastRollback && statuses.includes('failed'));
  const hint =
    activity === 'release' && !isPastRollback ? 'stop and take back' : 'stop, and leave the release unfinished';
  return !isGoingBack && { keys: ['ctrl-c'], hint, help: hint };
}

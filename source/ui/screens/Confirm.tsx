import { useMemo, type ReactElement } from 'react';
import { canPropose } from '../../operations/summary';
import { releaseRows, type ReleaseRow } from '../../store/package-rows';
import { stepRows, withMessage, withToggledStep, type StepRow } from '../../store/step-rows';
import { count, listed } from '../../support/text';
import { Frame } from '../components/Frame';
import { useList } from '../hooks/use-list';
import { useNotices } from '../hooks/use-notices';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useKept, useView } from '../hooks/use-view';
import type { Keymap } from '../keymap';
import { MessagePrompt } from '../overlays/MessagePrompt';
import { noticeRows } from '../rows/notices';
import { bold, clamp, colored, dim, limited, rule, spaced, SPINNER, tick, type Row } from '../rows/row';
import { fit, widest, widthOf, wrapLine } from '../rows/text';

const idOf = ({ id }: StepRow): string => id;
const nameOf = ({ name }: ReleaseRow): string => name;
const searched = ({ name, to, reason, notices }: ReleaseRow): string =>
  [name, to, reason, ...notices.map(({ message }) => message)].join(' ');

export function Confirm(): ReactElement | null {
  const { context, checked, choices, offers, checks, isPlanning, choose, proceed } = useRelease();
  const { columns, rows } = useSize();
  const { open } = useView();
  const steps = useMemo(() => (checked ? stepRows(checked, offers, choices) : []), [checked, offers, choices]);
  const packages = useMemo(() => (context && checked ? releaseRows(context, checked) : []), [context, checked]);
  const hasTable = packages.length > 1;
  const [wantsTable, focusTable] = useKept<boolean>('confirm focus');
  const isInTable = hasTable && wantsTable === true;
  const stepList = useList({ id: 'steps', items: steps, keyOf: idOf, page: Math.floor(rows / 2) });
  const table = useList({ id: 'releases', items: packages, keyOf: nameOf, searched, page: Math.floor(rows / 2) });
  const notices = useNotices(checked?.problems ?? [], checked?.warnings ?? [], Math.floor(rows / (hasTable ? 3 : 2)));
  if (!checked) return null;

  const { plan, problems } = checked;
  const step = stepList.current;
  // The tag step has a message for each package. Show the one for the package under the table's cursor.
  const messages = isInTable ? steps.flatMap((own) => own.messages) : (step?.messages ?? []);
  const message = messages.find(({ name }) => name === table.current?.name) ?? (isInTable ? undefined : messages[0]);

  // Each list gets what the other leaves, and the one with the cursor at least half.
  const room = rows - 2 - notices.rows.length - (hasTable ? 1 : 0);
  const [ownCount, otherCount] = isInTable
    ? [packages.length, steps.length]
    : [steps.length, hasTable ? packages.length : 0];
  const ownHeight = clamp(Math.max(room - otherCount, Math.ceil(room * (isInTable ? 0.6 : 0.5))), 1, ownCount);
  const quoted = (text: string): Row[] =>
    (text ? text.trimEnd().split('\n', rows * 2) : [])
      .flatMap((line) => wrapLine(line, columns - 4))
      .map((line) => [dim(`  │ ${line}`)]);
  const details = isInTable
    ? [
        ...quoted(table.current ? `${table.current.tag}, because ${table.current.reason}` : ''),
        ...(table.current?.notices ?? []).flatMap((own) => noticeRows(own, !problems.includes(own), columns)),
      ]
    : [
        ...(step && widthOf(step.title) > columns - 4 ? quoted(step.title) : []),
        ...quoted(message?.text ?? step?.details ?? ''),
      ];
  const spare = room - ownHeight;
  const detailHeight = Math.min(
    details.length,
    Math.max(spare - otherCount, isInTable ? spare - 1 : Math.floor(spare / 3)) - 1,
  );
  const otherHeight = spare - (detailHeight > 0 ? detailHeight + 1 : 0);
  const [stepHeight, tableHeight] = isInTable ? [otherHeight, ownHeight] : [ownHeight, otherHeight];

  const withoutPointer = (own: Row[], isFocused: boolean): Row[] =>
    isFocused ? own : own.map((row) => ['  ', ...row.slice(1)]);
  const stepLines = stepList.rows(stepHeight, ({ isOn, title, note }, isCurrent) => [
    tick(isOn),
    { text: title, isBold: isCurrent && !isInTable, isDim: !isOn },
    dim(note ? ` (${note})` : ''),
  ]);
  const stepOf = ({ from, to }: ReleaseRow): string => `${from ?? 'new'} → ${to}`;
  const stepWidth = widest(packages.map(stepOf));
  const nameWidth = widest(packages.map(nameOf), Math.max(12, columns - stepWidth - 24));
  const tableLines = table.rows(tableHeight, (row, isCurrent) => [
    colored('yellow', row.notices.length > 0 ? '! ' : '  '),
    bold(fit(row.name, nameWidth, { keepEnd: true }), isCurrent && isInTable),
    `  ${fit(stepOf(row), stepWidth)}  `,
    row.notices[0] ? colored('yellow', row.notices[0].message) : dim(row.reason),
  ]);
  const place = isInTable ? `package ${table.index + 1} of ${table.items.length}` : count(packages.length, 'package');
  const hint = !isInTable && tableLines.length < packages.length ? ' · tab scrolls through them' : '';

  const verb = plan.isDelivery
    ? 'Finish'
    : !plan.pullRequest
      ? 'Release'
      : plan.releases.length > 0
        ? 'Propose'
        : 'Run';
  const names = listed(packages.map(({ name, to }) => `${name} ${to}`)) || 'these steps';
  const subject =
    hasTable && (packages.length > 3 || widthOf(names) > columns - 20) ? count(packages.length, 'package') : names;
  const title = problems.length > 0 ? `Cannot ${verb.toLowerCase()} ${subject}` : `${verb} ${subject}?`;
  const isWaiting =
    checks.some((check) => check.name === 'remote' && !check.problems) &&
    plan.steps.some(({ kind, skipped }) => kind.startsWith('push') && !skipped);
  // A pull request needs a branch on a remote to go into.
  const canSwitch = choices.pullRequest || (context !== undefined && canPropose(context));
  const list = isInTable ? table : stepList;
  const keys: Keymap = [
    problems.length === 0 && { keys: ['enter'], hint: verb.toLowerCase(), help: 'Run the ticked steps', run: proceed },
    ...notices.keys,
    !isInTable &&
      step && {
        keys: ['space'],
        hint: 'on/off',
        help: 'Switch the step off or on',
        run: () => choose((own) => withToggledStep(own, step)),
      },
    message && {
      keys: ['e'],
      hint: isInTable ? 'edit tag message' : 'edit',
      help: "Edit the commit's or the tag's message. An empty one brings the usual one back",
      run() {
        const save = (text: string): unknown => choose((own) => withMessage(own, checked, message, text));
        open(<MessagePrompt title={`The message of ${message.label}`} initial={message.text} onSubmit={save} />);
      },
    },
    hasTable && {
      keys: ['tab', 'shift-tab'],
      hint: isInTable ? 'steps' : 'packages',
      help: 'Go from the steps to the table of packages, and back',
      run: () => focusTable(!isInTable),
    },
    canSwitch && {
      keys: ['p'],
      hint: choices.pullRequest ? 'no pull request' : 'pull request',
      help: 'Release through a pull request, or directly',
      run: () => choose({ pullRequest: !choices.pullRequest }),
    },
    ...list.search,
    ...list.moves,
  ];
  return (
    <Frame
      typing={isInTable ? table.typing : undefined}
      keys={keys}
      rows={[
        [
          ...table.heading(title, columns),
          ...(isWaiting || isPlanning ? ['  ', SPINNER, dim(isWaiting ? ' asking the remote' : '')] : []),
        ],
        ...spaced(withoutPointer(stepLines, !isInTable)),
        ...(hasTable ? [rule(place + hint, columns), ...withoutPointer(tableLines, isInTable)] : []),
        ...spaced(limited(details, detailHeight, [dim('  │ …')])),
        ...notices.rows,
      ]}
    />
  );
}

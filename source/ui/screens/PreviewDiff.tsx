import { useMemo, type ReactElement } from 'react';
import { isRemembered } from '../../store/choices';
import { isChosen, isTicked, packageOfFile, previewRows, withToggledRow, type PreviewRow } from '../../store/preview';
import { pluck, unique } from '../../support/collections';
import { count } from '../../support/text';
import { Frame } from '../components/Frame';
import { useAlways } from '../hooks/use-always';
import { useEditNotes } from '../hooks/use-edit-notes';
import { useList } from '../hooks/use-list';
import { useNotices } from '../hooks/use-notices';
import { usePager } from '../hooks/use-pager';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useKept, useView } from '../hooks/use-view';
import { directionOf } from '../keymap';
import { Ledger } from '../overlays/Ledger';
import { Notes } from '../overlays/Notes';
import { diffLines, drawDiffLine } from '../rows/diff';
import { beside, clamp, dim, rule, tick, WIDE_COLUMNS } from '../rows/row';
import { fit, widest, wrapMessage } from '../rows/text';

const MIN_NOTICE_ROWS = 3;

const idOf = ({ id }: PreviewRow): string => id;
const searched = ({ label, reasons }: PreviewRow): string => `${label} ${reasons}`;

export function PreviewDiff(): ReactElement | null {
  const { checked, context, choices, choose, proceed } = useRelease();
  const { columns, rows } = useSize();
  const { open } = useView();
  const always = useAlways();
  const editNotes = useEditNotes();
  const [order, keepOrder] = useKept<string[]>('files order');
  const files = useMemo(
    () => (context && checked ? previewRows(context, checked, order ?? []) : []),
    [context, checked, order],
  );

  const noticeHeight =
    files.length > 0 ? clamp(rows - 10, 1, Math.max(MIN_NOTICE_ROWS, Math.floor(rows / 5))) : rows - 3;
  const notices = useNotices(checked?.problems ?? [], checked?.warnings ?? [], noticeHeight);
  const room = rows - 1 - notices.rows.length;
  const isWide = columns >= WIDE_COLUMNS;
  const labelWidth = widest(pluck(files, 'label'), isWide ? columns * 0.4 : columns / 2);
  const listColumns = labelWidth + 4;
  const listHeight = isWide ? room : clamp(Math.floor(rows / (rows < 15 ? 5 : 3)), 1, files.length);
  const list = useList({ id: 'files', items: files, keyOf: idOf, searched, page: listHeight });
  const file = list.current;
  const noteOf = (row: PreviewRow): string => {
    if (!isChosen(choices, row)) return row.reasons;
    return `${row.choice.kind === 'file' ? 'left out' : 'taken in'}${isRemembered(choices, row.choice) ? ', always' : ''}`;
  };
  const diffColumns = isWide ? columns - listColumns - 3 : columns;
  const reasons =
    isWide && file
      ? wrapMessage(noteOf(file), diffColumns)
          .slice(0, 2)
          .map((line) => [dim(line)])
      : [];
  const lines = file ? diffLines(file.edit()) : [];
  const pager = usePager({
    id: 'diff',
    subject: file?.id,
    lines,
    draw: (line) => drawDiffLine(line, diffColumns),
    height: Math.max(1, room - 1 - (isWide ? reasons.length : listHeight)),
    focus: lines.findIndex(({ mark }) => mark !== ' '),
  });
  if (!checked) return null;

  const { releases } = checked.plan;
  const name = packageOfFile(checked, file?.path);
  const subject =
    releases.length === 1
      ? `${releases[0]?.package} ${releases[0]?.to}`
      : `A release of ${count(releases.length, 'package')}`;
  const changed = unique(
    pluck(
      files.filter((row) => isTicked(choices, row)),
      'path',
    ),
  ).length;
  const title =
    files.length > 0
      ? `${subject} changes ${count(changed, 'file')}`
      : `${subject} changes no file, so there is no diff to show`;
  const listRows = list.rows(listHeight, (row, isCurrent) => [
    tick(isTicked(choices, row)),
    { text: fit(row.label, labelWidth, { keepEnd: true }), isBold: isCurrent, isDim: !isTicked(choices, row) },
    dim(isWide ? '' : `  ${noteOf(row)}`),
  ]);
  const place = `file ${list.index + 1} of ${list.items.length}${pager.place && ` · ${pager.place}`}`;
  const diff = file ? [rule(place, diffColumns), ...reasons, ...pager.rows] : [];
  // Past either end of a diff, the keys go on in the list of files.
  const scroll = (key: string): unknown =>
    pager.scroll(key) || list.moveTo(list.index + directionOf(key) * (/home|end/.test(key) ? files.length : 1));
  const isLine = file?.choice.kind === 'line';
  return (
    <Frame
      typing={list.typing}
      keys={[
        { keys: ['enter'], hint: 'next', help: 'Go on to Confirm', run: proceed },
        ...notices.keys,
        files.length > 1 && {
          keys: ['left', 'right', 'tab', 'shift-tab'],
          label: '←→',
          hint: 'file',
          help: 'Show another file (also tab)',
          run: (key) => list.moveTo(list.index + directionOf(key)),
        },
        file && {
          keys: ['space'],
          hint: isTicked(choices, file) ? 'leave out' : isLine ? 'take in' : 'put back',
          help: 'Leave the file out or put it back. On a line that is left alone: take it in',
          run() {
            keepOrder(files.map(idOf));
            return choose((own) => withToggledRow(own, file));
          },
        },
        file && isChosen(choices, file) && always(file.choice, `${isLine ? 'Take in' : 'Leave out'} ${file.label}`),
        name !== undefined && {
          keys: ['n'],
          hint: 'notes',
          help: 'Reword, add, move or drop entries of the notes',
          run: () => open(<Notes name={name} />),
        },
        ...list.search,
        name !== undefined && editNotes(name),
        name !== undefined && {
          keys: ['c'],
          help: 'See every change and its outcome, and correct one',
          run: () => open(<Ledger name={name} />),
        },
        {
          keys: ['up', 'down', 'k', 'j'],
          label: '↑↓',
          hint: 'scroll',
          help: 'Scroll the diff, and go on to the next file',
          run: scroll,
        },
        { keys: ['pageup', 'pagedown'], label: 'pgup pgdn', help: 'Scroll a page', run: scroll },
        {
          keys: ['home', 'end'],
          label: 'home end',
          help: 'Go to the start or the end of the diff; from there, of the list',
          run: scroll,
        },
      ]}
      rows={[
        list.heading(title, columns),
        ...(isWide && file ? beside(listRows, listColumns, diff, '   ') : [...listRows, ...diff]),
        ...notices.rows,
      ]}
    />
  );
}

import { useEffect, useMemo, useState, type ReactElement } from 'react';
import { explainBump, recommendedChoice } from '../../store/bump-choices';
import { isRemembered } from '../../store/choices';
import {
  filesOf,
  idOfRow,
  isCorrectable,
  ledgerRows,
  messageAsRead,
  overrideId,
  reclassified,
  withCorrection,
  type LedgerRow,
} from '../../store/ledger-rows';
import { noteEditsOf } from '../../store/note-entries';
import type { ReleaseContext } from '../../store/state';
import { count, listed, shortOid } from '../../support/text';
import { Frame } from '../components/Frame';
import { useAlways } from '../hooks/use-always';
import { useList } from '../hooks/use-list';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useKept, useView } from '../hooks/use-view';
import { directionOf, type Keymap } from '../keymap';
import { beside, bold, colored, dim, limited, padded, rule, WIDE_COLUMNS, type Row, type Span } from '../rows/row';
import { fit, wrapLine } from '../rows/text';
import { MessagePrompt } from './MessagePrompt';
import { Reader } from './Reader';

const BUMP_COLORS = { major: 'red', minor: 'green', patch: undefined } as const;
/** So that holding an arrow down does not start git for every row. */
const FILES_DELAY_MS = 40;

const searched = ({ source, subject, commit, outcome, bump, why }: LedgerRow): string =>
  [source, commit?.message ?? subject, outcome, bump, why, commit?.author].join('\n');

/** Why this version: every change with its outcome, and the keys that correct one. */
export function Ledger({ name }: { readonly name: string }): ReactElement | null {
  const { context, choices, choose } = useRelease();
  const { columns, rows } = useSize();
  const { open, close } = useView();
  const always = useAlways();
  const pkg = context?.project.packages.find((own) => own.name === name);
  // Once a commit is corrected, the rows keep the order that they had.
  const [order, keepOrder] = useKept<Map<string, number>>(`ledger order ${name}`);
  const all = useMemo(() => (context && pkg ? ledgerRows(context, pkg, order) : []), [context, pkg, order]);
  const isWide = columns >= WIDE_COLUMNS;
  const listHeight = isWide ? rows - 2 : Math.min(all.length, Math.max(1, Math.floor((rows - 3) * 0.5)));
  const list = useList({ id: `ledger ${name}`, items: all, keyOf: idOfRow, searched, page: listHeight });
  const row = list.current;
  const files = useFiles(context, row);
  if (!context || !pkg) return null;

  const commit = row && isCorrectable(row) ? row.commit : undefined;
  const choiceOf = (own: LedgerRow): { kind: 'commit'; id: string } | undefined => {
    const id = own.commit && overrideId(context, own.commit);
    return id !== undefined && Object.hasOwn(choices.commitOverrides ?? {}, id) ? { kind: 'commit', id } : undefined;
  };
  const choice = row && choiceOf(row);
  const correct = (message: string | false | undefined): void => {
    if (!order) keepOrder(new Map(all.map((own, index) => [idOfRow(own), index])));
    if (commit) void choose((own) => withCorrection(context, own, commit, message));
  };
  const asRead = commit && messageAsRead(context, choices, commit);
  const corrections: Keymap =
    row && commit
      ? [
          {
            keys: ['left', 'right'],
            label: '←→',
            hint: 'bump',
            help: 'Lower or raise its bump: none, patch, minor, major',
            run(key) {
              const message = reclassified(context, choices, row, directionOf(key));
              if (message !== undefined) correct(message);
            },
          },
          {
            keys: ['space', 'd'],
            hint: asRead === false ? 'put back' : 'leave out',
            help: 'Leave it out of the version and the notes, or put it back',
            run: () => correct(asRead === false && (choice ? undefined : commit.message)),
          },
          choice && always(choice, `${asRead === false ? 'Leave out' : 'Correct'} ${shortOid(commit.oid)}`),
          {
            keys: ['e'],
            help: 'Type the message to read it as. The commit itself is not changed',
            run: () =>
              open(
                <MessagePrompt
                  title={`Read ${shortOid(commit.oid)} as:`}
                  initial={asRead || commit.message}
                  onSubmit={(text) => correct(text || undefined)}
                />,
              ),
          },
          choice && { keys: ['u'], help: 'Take the correction back', run: () => correct(undefined) },
        ]
      : [];

  const listColumns = isWide ? Math.floor(columns * 0.5) : columns;
  const listRows = list.rows(listHeight, (own, isCurrent) => {
    const isCounted = own.outcome === 'counted';
    const corrected = choiceOf(own);
    const mark = corrected ? (isRemembered(choices, corrected) ? 'always ' : 'edited ') : '';
    return [
      {
        text: fit(isCounted ? (own.bump ?? 'version') : own.outcome, 11),
        color: isCounted ? own.bump && BUMP_COLORS[own.bump] : undefined,
        isDim: !isCounted,
      },
      colored('yellow', own.commit ? `${shortOid(own.source)} ` : ''),
      colored('cyan', mark),
      { text: own.subject, isBold: isCurrent, isDim: !isCounted && !isCurrent },
    ];
  });
  const details = row ? detailsOf(row, files) : [];
  const draw = (line: Span, width: number): Row[] => wrapLine(line.text, width).map((text) => [{ ...line, text }]);
  const pane = (width: number, height: number): Row[] =>
    limited(
      details.slice(0, height + 1).flatMap((line) => draw(line, width)),
      height,
      [dim('… press v to read all of it')],
    );

  const { label, version } = recommendedChoice(context, pkg);
  const title = `${name}: ${version ? `${version} (${label})` : label} from ${count(all.length, 'change')}`;
  const advice =
    noteEditsOf(choices, name).text === undefined
      ? explainBump(context, pkg).advice
      : 'The notes were written in the editor, so they do not follow corrections.';
  const paneHeight = rows - 3 - listHeight;
  return (
    <Frame
      typing={list.typing}
      keys={[
        { keys: ['enter', 'c'], hint: 'done', help: 'Go back', run: close },
        ...corrections,
        ...list.search,
        row && {
          keys: ['v'],
          hint: 'read',
          help: 'Read its whole message, and all its files',
          run: () => open(<Reader title={row.subject} lines={details} draw={draw} />),
        },
        ...list.moves,
      ]}
      rows={[
        list.heading(title, columns),
        [dim(advice)],
        ...(isWide
          ? beside(padded(listRows, listHeight), listColumns, pane(columns - listColumns - 3, listHeight))
          : [
              ...padded(listRows, listHeight),
              rule(`${row ? list.index + 1 : 0} of ${list.items.length}`, columns),
              ...(all.length > listHeight ? padded(pane(columns, paneHeight), paneHeight) : pane(columns, paneHeight)),
            ]),
      ]}
    />
  );
}

/** What decided comes first, since the message may be long. */
function detailsOf(
  { source, subject, commit, changes, outcome, why }: LedgerRow,
  files: readonly string[] = [],
): Span[] {
  const message = commit?.message ?? changes[0]?.description ?? subject;
  const [first = '', ...body] = message.trim().split(/\r?\n/);
  return [
    colored('cyan', `${outcome}: ${why}`),
    dim(commit ? listed(files) : source),
    bold(first),
    ...body.map((text) => ({ text })),
    ...(commit?.author ? [{ text: '' }, dim(`by ${commit.author}`)] : []),
    ...(files.length > 3 ? files.map((path) => dim(path)) : []),
  ];
}

function useFiles(context: ReleaseContext | undefined, row: LedgerRow | undefined): string[] | undefined {
  const [read, setRead] = useState<{ oid: string; files: string[] }>();
  const commit = row?.commit;
  useEffect(() => {
    if (!context || !commit || commit.files.length > 0) return;
    // A shallow clone may lack the parent. The files are then not shown.
    const load = (): void =>
      void filesOf(context, commit).then(
        (files) => setRead({ oid: commit.oid, files }),
        () => {},
      );
    const timer = setTimeout(load, FILES_DELAY_MS);
    return () => clearTimeout(timer);
  }, [context, commit]);
  return commit?.files.length ? commit.files : read?.oid === commit?.oid ? read?.files : undefined;
}

import { useMemo, type ReactElement } from 'react';
import { cycled } from '../../store/choices';
import {
  editedEntries,
  noteEditsOf,
  notesInPlan,
  usualEntries,
  withAddedEntry,
  withEntryEdit,
  withNotesText,
  type NoteEntry,
} from '../../store/note-entries';
import { unique } from '../../support/collections';
import { firstLine, listed } from '../../support/text';
import { Frame } from '../components/Frame';
import { fieldRows } from '../field';
import { useEditNotes } from '../hooks/use-edit-notes';
import { useField } from '../hooks/use-field';
import { useList } from '../hooks/use-list';
import { usePager } from '../hooks/use-pager';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import { directionOf } from '../keymap';
import { beside, colored, dim, padded, pointer, rule, tick, WIDE_COLUMNS, type Row } from '../rows/row';
import { fit, widest, wrapLine } from '../rows/text';
import { Question } from './Question';
import { Reader } from './Reader';

/** For the entry under the cursor, so that a long one can be read and typed. */
const ENTRY_ROWS = 3;
const NO_ENTRIES = { entries: [], sections: [], spareSection: '', isFlat: true };

interface Props {
  /** The package whose notes these are. */
  readonly name: string;
  /** Set while an entry is typed: the one under the cursor, or a new one. */
  readonly typed?: 'current' | 'new';
}

const keyOf = ({ key }: NoteEntry): string => String(key);
const searched = ({ scope = '', text, section = 'left out' }: NoteEntry): string => `${section} ${scope} ${text}`;
const drawLine = (line: string, columns: number): Row[] =>
  wrapLine(line, columns).map((text) => [{ text, isBold: line.startsWith('#') }]);

/** The entries of the notes, each of which can be reworded, moved or dropped, and the notes as they will read. */
export function Notes({ name, typed }: Props): ReactElement {
  const { context, checked, choices, choose } = useRelease();
  const { columns, rows } = useSize();
  const { open, close } = useView();
  const editNotes = useEditNotes();
  const edits = noteEditsOf(choices, name);
  const { bumps } = choices;
  const usual = useMemo(
    () => (context ? usualEntries(context, bumps, name, edits.text) : NO_ENTRIES),
    [context, bumps, name, edits.text],
  );
  const entries = useMemo(() => editedEntries(usual, edits), [usual, edits]);
  const { places, lines } = useMemo(() => {
    const { places: own = [], text = '' } = context && checked ? notesInPlan(context, checked, name) : {};
    return { places: own, lines: text ? text.split(/\r?\n/) : [] };
  }, [context, checked, name]);

  const isWide = columns >= WIDE_COLUMNS;
  const listColumns = isWide ? Math.floor(columns * 0.55) : columns;
  const listHeight = isWide ? rows - 2 : Math.max(1, Math.min(entries.length + 1, Math.ceil((rows - 3) / 2)));
  const list = useList({ id: `notes ${name}`, items: entries, keyOf, searched, page: listHeight });
  const entry = list.current;
  const paneColumns = isWide ? columns - listColumns - 3 : columns;
  const words = firstLine(entry?.text ?? '').slice(1, 30);
  const pager = usePager({
    id: 'notes',
    lines,
    draw: (line) => drawLine(line, paneColumns),
    height: isWide ? listHeight : rows - 3 - listHeight,
    focus: lines.findIndex((line) => line.includes(words)),
  });

  const { sections, spareSection, isFlat } = usual;
  const change = (edit: { text?: string; section?: string | false }): void =>
    entry && void choose((own) => withEntryEdit(own, name, entry, edit));
  const newSection = isFlat ? '' : (entry?.section ?? spareSection);
  const { field, typing } = useField({
    initial: typed === 'current' ? (entry?.text ?? '') : '',
    hasLines: typed === 'current' && entry?.text.includes('\n'),
    hint: 'save',
    onSubmit(text) {
      if (typed === 'current') change({ text: text || (entry?.usual ?? entry)?.text });
      else if (text) {
        void choose((own) => withAddedEntry(own, name, { text, section: newSection }));
        list.moveToKey(String(edits.added?.length ?? 0));
      }
    },
  });

  const sectionWidth = Math.max(8, widest(unique(entries.map(({ section = '' }) => section)), listColumns / 4));
  const textColumns = listColumns - sectionWidth - 6;
  const lead = (section: string | undefined): Row => [
    tick(section !== undefined),
    dim(`${fit(section ?? 'left out', sectionWidth)}  `),
  ];
  const textOfEntry = ({ scope, text }: NoteEntry): string =>
    `${scope ? `${scope}: ` : ''}${text.replace(/\s*\n\s*/g, ' ')}`;
  const expanded: Row[] = typed
    ? fieldRows(field, textColumns, Math.min(ENTRY_ROWS, listHeight))
    : wrapLine(entry ? textOfEntry(entry).slice(0, textColumns * (ENTRY_ROWS + 1)) : '', textColumns)
        .slice(0, Math.min(ENTRY_ROWS, listHeight))
        .map((text) => [{ text, isBold: true, isDim: entry?.section === undefined }]);
  const currentRows = expanded.map((row, index) =>
    index === 0
      ? [pointer(true), ...lead(typed === 'new' ? newSection : entry?.section), ...row]
      : [' '.repeat(sectionWidth + 6), ...row],
  );
  const listRows = list.rows(
    listHeight,
    (own) => [...lead(own.section), dim(textOfEntry(own), own.section === undefined)],
    typed === 'new' ? { below: currentRows } : { instead: currentRows },
  );

  const names = checked?.plan.releases.map((release) => release.package) ?? [];
  const hasEdits = Object.keys(edits).length > 0;
  return (
    <Frame
      typing={typed ? typing : list.typing}
      keys={[
        { keys: ['enter', 'n'], hint: 'done', help: 'Go back to the files', run: close },
        entry && {
          keys: ['r'],
          hint: 'reword',
          help: 'Reword the entry',
          run: () => open(<Notes name={name} typed="current" />),
        },
        { keys: ['a'], hint: 'add', help: 'Add an entry', run: () => open(<Notes name={name} typed="new" />) },
        entry && {
          keys: ['d', 'space'],
          hint: entry.section === undefined ? 'put in' : 'drop',
          help: 'Drop the entry, or put it in (also space)',
          run: () =>
            change({
              section:
                entry.section === undefined &&
                (entry.usual?.section ?? (typeof entry.key === 'number' && isFlat ? '' : spareSection)),
            }),
        },
        entry && {
          keys: ['left', 'right', 'm'],
          label: '←→',
          hint: 'section',
          help: 'Move the entry to another section',
          run(key) {
            const at = sections.indexOf(entry.section ?? '\0');
            change({ section: cycled(sections, at, directionOf(key)) });
          },
        },
        names.length > 1 && {
          keys: ['tab', 'shift-tab'],
          hint: 'package',
          help: "Show another package's notes",
          run(key) {
            close();
            open(<Notes name={names.at((names.indexOf(name) + directionOf(key)) % names.length) ?? name} />);
          },
        },
        editNotes(name),
        {
          keys: ['v'],
          hint: 'read',
          help: 'Read the whole notes',
          run: () => open(<Reader title={`The notes of ${name}`} lines={lines} draw={drawLine} />),
        },
        ...list.search,
        hasEdits && {
          keys: ['u'],
          help: 'Take back all edits of these notes',
          run() {
            const run = (): unknown => choose((own) => withNotesText(own, name, undefined));
            open(
              <Question
                title={`Take back all edits of the notes of ${name}?`}
                items={[{ label: 'Take them back', run }]}
                isRisky
              />,
            );
          },
        },
        ...list.moves,
      ]}
      rows={[
        list.heading(`The notes of ${name}`, columns),
        places.length > 0
          ? [dim(`They go into ${listed(places, 5)}.`)]
          : [colored('yellow', 'They go nowhere: no changelog, tag message or forge release takes them.')],
        ...(isWide
          ? beside(listRows, listColumns, pager.rows)
          : [
              ...padded(listRows, listHeight),
              rule(`as they will read${pager.place && ` · ${pager.place}`}`, columns),
              ...pager.rows,
            ]),
      ]}
    />
  );
}

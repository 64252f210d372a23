// The one scrolling, searchable list: of bumps, changes, packages, files, entries, steps and warnings.
import { useMemo } from 'react';
import { fieldOf, fieldRows, textOf, typed, type Field } from '../field';
import { directionOf, type Binding, type KeyHandler } from '../keymap';
import { bold, clamp, dim, pointer, type Row } from '../rows/row';
import { useKept } from './use-view';

interface ListOptions<T> {
  /** Names it among all lists, so that its cursor is kept. */
  id: string;
  items: readonly T[];
  /** The cursor stays on the item with this key, wherever that moves. */
  keyOf: (item: T) => string;
  /** What a search looks in. It must be the same function at every render. Without it, the list has no search. */
  searched?: (item: T) => string;
  /** The key of the item that the cursor starts on. */
  start?: string;
  /** How far a page key moves. */
  page: number;
  /** Up from the first item leads to the last. */
  wraps?: boolean;
}

interface ListState {
  key?: string;
  index?: number;
  query?: Field;
  isSearching?: boolean;
}

export interface List<T> {
  /** Those that match the search. */
  items: readonly T[];
  current?: T;
  index: number;
  moveTo: (index: number) => void;
  /** The item may be one that is about to be added. */
  moveToKey: (key: string) => void;
  /**
   * The rows around the cursor. `draw` omits the pointer. `instead` replaces the current item's row, and `below`
   * follows it.
   */
  rows: (height: number, draw: (item: T, isCurrent: boolean) => Row, own?: { instead?: Row[]; below?: Row[] }) => Row[];
  /** The title with the state of the search, or the search field in its place. */
  heading: (title: string, columns: number) => Row;
  /** The arrows, the page keys, Home and End. */
  moves: Binding[];
  search: Binding[];
  /** Set while the search is being typed. It is for the frame. */
  typing?: Typing;
}

/** A field that takes the keys, and those of its own that the footer names. */
export interface Typing {
  onKey: KeyHandler;
  keys: Binding[];
}

/** The part of a list that fits in `size` rows and has the cursor in view. */
export function windowAround<T>(items: readonly T[], cursor: number, size: number): { item: T; index: number }[] {
  const start = Math.max(0, Math.min(cursor - Math.floor(size / 2), items.length - size));
  return items.slice(start, start + Math.max(0, size)).map((item, offset) => ({ item, index: start + offset }));
}

export function useList<T>({ id, items: all, keyOf, searched, start, page, wraps }: ListOptions<T>): List<T> {
  const [state = {}, setState] = useKept<ListState>(id);
  const query = state.query ? textOf(state.query).trim() : '';
  const items = useMemo(() => {
    const words = query.toLowerCase().split(/\s+/);
    const matches = (text: string): boolean => words.every((word) => text.includes(word));
    return query && searched ? all.filter((item) => matches(searched(item).toLowerCase())) : all;
  }, [all, query, searched]);
  const indexOf = (key?: string): number => (key === undefined ? -1 : items.findIndex((item) => keyOf(item) === key));
  const found = [state.key, start].map(indexOf).find((at) => at !== -1) ?? -1;
  const index = found === -1 ? clamp(state.index ?? 0, 0, items.length - 1) : found;
  const current = items[index];

  const moveTo = (wanted: number): void => {
    const at = clamp(wanted, 0, items.length - 1);
    const item = items[at];
    setState({ ...state, index: at, key: item === undefined ? undefined : keyOf(item) });
  };
  const step = (key: string): void =>
    moveTo(wraps ? (index + directionOf(key) + items.length) % items.length : index + directionOf(key));
  const arrows: Binding = { keys: ['up', 'down'], label: '↑↓', hint: 'move', help: 'Move', run: step };
  const clear: Binding = {
    keys: ['esc'],
    hint: 'clear',
    help: 'Clear the search',
    run: () => setState({ key: current === undefined ? undefined : keyOf(current) }),
  };
  const onKey: KeyHandler = (key, text) => {
    const field = typed(state.query ?? fieldOf(''), key, text);
    if (field) setState({ query: field, isSearching: true });
    return field !== undefined;
  };
  const keep = (): void => setState({ ...state, isSearching: false });

  return {
    items,
    current,
    index,
    moveTo,
    moveToKey: (key) => setState({ key }),
    rows(height, draw, { instead, below = [] } = {}) {
      if (current === undefined) return below;
      const room = height - below.length - ((instead?.length ?? 1) - 1);
      const rows = windowAround(items, index, room).flatMap(({ item, index: at }) => {
        const row = [pointer(at === index && below.length === 0), ...draw(item, at === index)];
        return at === index ? [...(instead ?? [row]), ...below] : [row];
      });
      return room > 0 ? rows : below;
    },
    heading: (title, columns) =>
      state.isSearching
        ? [
            bold('Search: '),
            ...(fieldRows(state.query ?? fieldOf(''), columns - 24)[0] ?? []),
            dim(`  ${items.length} of ${all.length}`),
          ]
        : [bold(title), query && `, ${items.length} matching "${query}"`],
    moves: [
      { ...arrows, keys: ['up', 'down', 'k', 'j'], help: 'Move (also k and j)' },
      {
        keys: ['pageup', 'pagedown'],
        label: 'pgup pgdn',
        help: 'Move a page',
        run: (key) => moveTo(index + directionOf(key) * Math.max(1, page)),
      },
      {
        keys: ['home', 'end'],
        label: 'home end',
        help: 'Go to the first or the last',
        run: (key) => moveTo(directionOf(key) * items.length),
      },
    ],
    search: searched
      ? [
          ...(query ? [clear] : []),
          {
            keys: ['/'],
            hint: 'search',
            help: 'Search the list',
            run: () => setState({ ...state, isSearching: true }),
          },
        ]
      : [],
    typing: state.isSearching
      ? {
          onKey,
          keys: [{ keys: ['enter'], hint: 'keep the search', help: 'Keep the search', run: keep }, clear, arrows],
        }
      : undefined,
  };
}

import { useId, type ReactElement } from 'react';
import { Frame } from '../components/Frame';
import { usePager } from '../hooks/use-pager';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import type { Keymap } from '../keymap';
import { bold, dim, type Row } from '../rows/row';

interface Props<T> {
  readonly title: string;
  readonly lines: readonly T[];
  readonly draw: (line: T, columns: number) => Row[];
  readonly keys?: Keymap;
}

/** A text to scroll through. */
export function Reader<T>({ title, lines, draw, keys = [] }: Props<T>): ReactElement {
  const { columns, rows } = useSize();
  const { close } = useView();
  const pager = usePager({
    id: 'reader',
    subject: useId(),
    lines,
    draw: (line) => draw(line, columns),
    height: rows - 1,
  });
  return (
    <Frame
      rows={[[bold(title), dim(pager.place && `  ${pager.place}`)], ...pager.rows]}
      keys={[
        ...keys,
        ...pager.keys,
        { keys: ['esc', 'enter'], hint: 'back', help: 'Go back (also enter)', run: close },
      ]}
    />
  );
}

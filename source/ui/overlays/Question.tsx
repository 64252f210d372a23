import type { ReactElement } from 'react';
import { Frame } from '../components/Frame';
import type { MenuItem } from '../components/Menu';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import type { Keymap } from '../keymap';
import { bold, dim, limited, type Row } from '../rows/row';
import { wrapMessage } from '../rows/text';

interface Props {
  readonly title: string;
  /** Sentences, or rows that are drawn already. */
  readonly details?: readonly (string | Row)[];
  /** "Back" is added. */
  readonly items: readonly MenuItem[];
  readonly keys?: Keymap;
  /** The cursor starts on "Back". */
  readonly isRisky?: boolean;
  /** For a question that is not on the stack of overlays. */
  readonly onBack?: () => void;
}

/** Says what an action will do, and asks. */
export function Question({ title, details = [], items, keys, isRisky, onBack }: Props): ReactElement {
  const { columns, rows } = useSize();
  const { close } = useView();
  const answer = (run?: () => unknown) => (): unknown => {
    if (!onBack) close();
    return run?.();
  };
  const menu = [
    ...items.map((item) => ({ ...item, run: answer(item.run) })),
    { label: 'Back', run: answer(onBack), isDefault: isRisky },
  ];
  const heading = wrapMessage(title, columns).map((line) => [bold(line)]);
  const lines = details
    .slice(0, rows)
    .flatMap((own) => (typeof own === 'string' ? wrapMessage(own, columns - 2).map((line) => [`  ${line}`]) : [own]));
  const room = rows - heading.length - menu.length - 1;
  return <Frame rows={[...heading, ...limited(lines, room, [dim('  …')])]} menu={menu} keys={keys} />;
}

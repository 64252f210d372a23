import type { ReactElement } from 'react';
import { useView } from '../hooks/use-view';
import { labelOf, type Binding } from '../keymap';
import { colored, type Row } from '../rows/row';
import { fit, widest, wrapMessage } from '../rows/text';
import { Reader } from './Reader';

/** Every key of the screen below. */
export function Help({ bindings }: { readonly bindings: readonly Binding[] }): ReactElement {
  const { close } = useView();
  const width = widest(bindings.map(labelOf)) + 2;
  const draw = (binding: Binding, columns: number): Row[] =>
    wrapMessage(binding.help, columns - width).map((line, index) => [
      colored('cyan', fit(index === 0 ? labelOf(binding) : '', width)),
      line,
    ]);
  return <Reader title="Keys" lines={bindings} draw={draw} keys={[{ keys: ['?'], help: 'Go back', run: close }]} />;
}

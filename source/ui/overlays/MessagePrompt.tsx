import type { ReactElement } from 'react';
import { firstLine } from '../../support/text';
import { Frame } from '../components/Frame';
import { fieldRows, textOf } from '../field';
import { useField } from '../hooks/use-field';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import { bold, dim } from '../rows/row';

interface Props {
  readonly title: string;
  readonly initial: string;
  /** Is not called if the text is as it was. An empty text asks for the usual one. */
  readonly onSubmit: (text: string) => void;
}

/** Edits a message of several lines, here or in the user's editor. */
export function MessagePrompt({ title, initial, onSubmit }: Props): ReactElement {
  const { columns, rows } = useSize();
  const { attempt } = useRelease();
  const { edit, close } = useView();
  const submit = (text: string | undefined): void => {
    if (text !== undefined && text !== initial.trim()) onSubmit(text);
  };
  const { field, typing } = useField({
    initial: initial.trim(),
    hasLines: true,
    cursor: firstLine(initial).length,
    hint: 'save',
    onSubmit: submit,
  });
  const inEditor = (): void => {
    close();
    void attempt(async () => submit(await edit?.(textOf(field), 'MESSAGE.txt')));
  };
  const keys = [...typing.keys, { keys: ['ctrl-o'], hint: 'editor', help: 'Go on in your editor', run: inEditor }];
  return (
    <Frame
      typing={{ ...typing, keys }}
      rows={[[bold(title)], ...fieldRows(field, columns - 4, rows - 1).map((row) => [dim('  │ '), ...row])]}
    />
  );
}

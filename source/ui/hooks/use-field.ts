import { useState } from 'react';
import { textOf, typed, type Field } from '../field';
import type { Typing } from './use-list';
import { useView } from './use-view';

interface FieldOptions {
  initial: string;
  /** Ctrl-J starts a new line. */
  hasLines?: boolean;
  /** Where the cursor starts. Default: at the end. */
  cursor?: number;
  /** What Enter does, for the footer. */
  hint: string;
  /** Returns false to reject the text and keep the overlay open. */
  onSubmit: (text: string) => unknown;
}

/** The text field of an overlay. Enter and Esc close it. */
export function useField({ initial, hasLines, cursor = initial.length, hint, onSubmit }: FieldOptions): {
  field: Field;
  typing: Typing;
} {
  const { close } = useView();
  const [field, setField] = useState<Field>({ before: initial.slice(0, cursor), after: initial.slice(cursor) });
  const typing: Typing = {
    onKey(key, text) {
      const next = typed(field, key, text, hasLines);
      if (next) setField(next);
      return next !== undefined;
    },
    keys: [
      { keys: ['enter'], hint, help: hint, run: () => onSubmit(textOf(field).trim()) !== false && close() },
      { keys: ['esc'], hint: 'cancel', help: 'Cancel', run: close },
      ...(hasLines ? [{ keys: ['ctrl-j'], hint: 'new line', help: 'Start a new line' }] : []),
    ],
  };
  return { field, typing };
}

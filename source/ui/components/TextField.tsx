import { Text, useInput } from 'ink';
import type { ReactElement } from 'react';
import { printable } from '../../support/text';
import { Line } from './Line';

interface Props {
  readonly label: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly onSubmit: () => void;
  readonly onCancel: () => void;
}

export function TextField({ label, value, onChange, onSubmit, onCancel }: Props): ReactElement {
  useInput((input, key) => {
    if (key.return) onSubmit();
    else if (key.escape) onCancel();
    else if (key.backspace || key.delete) onChange(value.slice(0, -1));
    else if (key.ctrl && input === 'u') onChange('');
    else if (!key.ctrl && !key.meta) onChange(value + printable(input).replace(/\s/g, ''));
  });
  return (
    <Line>
      <Text bold>{label}</Text> {value}
      <Text color="cyan">▌</Text>
    </Line>
  );
}

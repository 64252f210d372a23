import { Text } from 'ink';
import SelectInput, { type IndicatorProps, type ItemProps } from 'ink-select-input';
import type { ReactElement } from 'react';
import { Line } from './Line';

interface Props<Value extends string> {
  readonly items: readonly { label: string; value: Value }[];
  readonly onSelect: (value: Value) => void;
  readonly initial?: Value;
  /** How many rows it may take. */
  readonly limit?: number;
}

export function Pointer({ isSelected }: IndicatorProps): ReactElement {
  return <Text color="cyan">{isSelected ? '❯ ' : '  '}</Text>;
}

function Item({ isSelected, label }: ItemProps): ReactElement {
  return (
    <Line color={isSelected ? 'cyan' : undefined} bold={isSelected}>
      {label}
    </Line>
  );
}

export function Menu<Value extends string>({ items, onSelect, initial, limit }: Props<Value>): ReactElement {
  const initialIndex = Math.max(
    0,
    items.findIndex(({ value }) => value === initial),
  );
  return (
    <SelectInput
      items={[...items]}
      initialIndex={initialIndex}
      limit={limit}
      indicatorComponent={Pointer}
      itemComponent={Item}
      onSelect={({ value }) => onSelect(value)}
    />
  );
}

import { Text } from 'ink';
import SelectInput, { type IndicatorProps, type ItemProps } from 'ink-select-input';
import type { ReactElement } from 'react';

export interface MenuItem {
  label: string;
  run: () => unknown;
  /** The cursor starts here, and not on the first item. */
  isDefault?: boolean;
}

interface Props {
  readonly items: readonly MenuItem[];
  /** How many rows it may take. */
  readonly limit?: number;
}

function Pointer({ isSelected }: IndicatorProps): ReactElement {
  return <Text color="cyan">{isSelected ? '❯ ' : '  '}</Text>;
}

function Item({ isSelected, label }: ItemProps): ReactElement {
  return (
    <Text wrap="truncate-end" color={isSelected ? 'cyan' : undefined} bold={isSelected}>
      {label}
    </Text>
  );
}

/** A few fixed answers to a question. */
export function Menu({ items, limit }: Props): ReactElement {
  return (
    <SelectInput
      items={items.map(({ label }) => ({ label, value: label }))}
      initialIndex={Math.max(
        0,
        items.findIndex(({ isDefault }) => isDefault),
      )}
      limit={limit}
      indicatorComponent={Pointer}
      itemComponent={Item}
      onSelect={({ value }) => void items.find(({ label }) => label === value)?.run()}
    />
  );
}

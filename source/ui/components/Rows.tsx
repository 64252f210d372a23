import { Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { cutRow, type Row, type Span } from '../rows/row';
import { Spinner } from './Spinner';

interface Props {
  readonly rows: readonly Row[];
  readonly columns: number;
}

/** Draws rows, each cut to the width and made safe for a terminal. */
export function Rows({ rows, columns }: Props): ReactElement[] {
  return rows.map((row, index) => <Line key={index} spans={cutRow(row, columns).spans} />);
}

/** Most rows stay as they are after a key, and Ink need not measure those again. */
const Line = memo(
  ({ spans }: { readonly spans: readonly Span[] }): ReactElement => (
    <Text wrap="truncate-end">
      {spans.length === 0 && ' '}
      {spans.map(({ text, color, isBold, isDim, isInverse, isSpinner }, index) =>
        isSpinner ? (
          <Spinner key={index} />
        ) : (
          <Text key={index} color={color} bold={isBold} dimColor={isDim} inverse={isInverse}>
            {text}
          </Text>
        ),
      )}
    </Text>
  ),
  (before, after) => JSON.stringify(before) === JSON.stringify(after),
);

import { Text, type TextProps } from 'ink';
import { Children, type ReactElement } from 'react';
import { withoutCredentials } from '../../support/secrets';
import { printable } from '../../support/text';

/** One row, or a part of one. It is cut to the width, and its text is made safe for a terminal. */
export function Line({ children, ...style }: TextProps): ReactElement {
  return (
    <Text wrap="truncate-end" {...style}>
      {Children.map(children, (child) =>
        typeof child === 'string' ? printable(withoutCredentials(child)).replace(/[\t\n]/g, ' ') : child,
      )}
    </Text>
  );
}

import type { ReactElement } from 'react';
import type { Problem } from '../../support/problem';
import { useRelease } from '../hooks/use-release';
import { noticeRows } from '../rows/notices';
import { Reader } from './Reader';

/** Why an action failed. */
export function Failure({ problems }: { readonly problems: readonly Problem[] }): ReactElement {
  const { back } = useRelease();
  return (
    <Reader
      title="That did not work. Your choices are kept."
      lines={problems}
      draw={(problem, columns) => noticeRows(problem, false, columns, { hasKeys: false })}
      keys={[
        { keys: ['enter', 'esc'], hint: 'back', help: 'Go back', run: back },
        // Disables the help, which would open hidden behind this overlay.
        { keys: ['?'], help: '' },
      ]}
    />
  );
}

import type { ReactElement } from 'react';
import { bumpChoice, bumpChoices, tryBump, type Package } from '../../store/bump-choices';
import type { ReleaseContext } from '../../store/state';
import { Frame } from '../components/Frame';
import { fieldRows, textOf } from '../field';
import { useField } from '../hooks/use-field';
import { useSize } from '../hooks/use-size';
import { noticeRows } from '../rows/notices';
import { bold, colored, dim, spaced } from '../rows/row';

interface Props {
  readonly context: ReleaseContext;
  readonly pkg: Package;
  readonly initial: string;
  /** Gets the text once it gives a valid version. */
  readonly onSubmit: (bump: string) => void;
}

/** Asks for a version, and shows what the text so far would give. */
export function VersionPrompt({ context, pkg, initial, onSubmit }: Props): ReactElement {
  const { columns } = useSize();
  const { field, typing } = useField({
    initial,
    hint: 'choose',
    onSubmit: (text) => text !== '' && tryBump(context, pkg, text).version !== undefined && onSubmit(text),
  });
  const typed = textOf(field).trim();
  const { version, problem } = typed === '' ? {} : tryBump(context, pkg, typed);
  const objection = version && bumpChoice(context, pkg, typed).objection;
  const example = bumpChoices(context, pkg).at(-1)?.version;
  const result = version ? `${pkg.name} ${version}  ` : `Type a version, such as ${example}, or a bump.`;
  return (
    <Frame
      typing={typing}
      rows={[
        [bold('Version: '), ...(fieldRows(field, columns - 9)[0] ?? [])],
        ...(problem
          ? spaced(noticeRows(problem, false, columns))
          : [[dim(result), colored('yellow', objection ?? '')]]),
      ]}
    />
  );
}

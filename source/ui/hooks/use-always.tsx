import { isRemembered, withRemembered, type Remembered } from '../../store/choices';
import { configEditFor } from '../../store/preview';
import type { Binding } from '../keymap';
import { Question } from '../overlays/Question';
import { diffLines, drawDiffLine } from '../rows/diff';
import { useRelease } from './use-release';
import { useSize } from './use-size';
import { useView } from './use-view';

/** Gives the key that asks whether a choice is to go into the config, and shows that edit. */
export function useAlways(): (choice: Remembered, what: string) => Binding {
  const { context, checked, choices, choose, attempt } = useRelease();
  const { open } = useView();
  const { columns } = useSize();

  async function ask(choice: Remembered, what: string): Promise<void> {
    const edit = context && (await configEditFor(context, checked, choices, choice));
    if (!edit) return;
    const answer = (isAlways: boolean) => () => choose((own) => withRemembered(own, choice, isAlways));
    const lines = diffLines(edit).filter(
      (_, index, all) => all.slice(index, index + 2).some(({ mark }) => mark !== ' ') || all[index - 1]?.mark === '+',
    );
    open(
      <Question
        title={`${what}: this time, or always?`}
        details={[
          `"Always" ${edit.before === null ? 'creates' : 'edits'} ${edit.path}, in the release commit:`,
          ...lines.flatMap((line) => drawDiffLine(line, columns)),
        ]}
        items={[
          { label: 'Always', run: answer(true) },
          { label: 'Only this time', run: answer(false), isDefault: isRemembered(choices, choice) },
        ]}
      />,
    );
  }

  return (choice, what) => ({
    keys: ['a'],
    hint: 'always',
    help: 'Remember this choice in the config, or forget it',
    run: () => attempt(() => ask(choice, what)),
  });
}

import { withNotesText } from '../../store/note-entries';
import type { Binding } from '../keymap';
import { useRelease } from './use-release';
import { useView } from './use-view';

/** Gives the key that opens a package's whole notes in the user's editor. */
export function useEditNotes(): (name: string) => Binding {
  const { choose, attempt, latestPlan } = useRelease();
  const view = useView();

  async function edit(name: string): Promise<void> {
    const before = (await latestPlan())?.plan.releases.find((release) => release.package === name)?.notes;
    const after = before === undefined ? undefined : await view.edit?.(before);
    if (after !== undefined && after !== before) await choose((choices) => withNotesText(choices, name, after));
  }

  return (name) => ({
    keys: ['e'],
    hint: 'editor',
    help: 'Open the whole notes in your editor',
    run: () => attempt(() => edit(name)),
  });
}

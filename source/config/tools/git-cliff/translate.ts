import { Leftovers } from '../leftovers';
import { forEachKey, type Translator } from '../translator';

/** `.cliffignore` has the id of one commit on each line. */
export const translate: Translator = (file, folder) => {
  const ids = (folder.text(file) ?? '').match(/(?<=^\s*)[\da-f]{7,64}\b/gm) ?? [];
  return Promise.resolve({ settings: { commitOverrides: forEachKey(ids, false) }, ...new Leftovers().report() });
};

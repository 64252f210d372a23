import { literal } from '../../../support/placeholders';
import { Leftovers } from '../leftovers';
import { VERSION } from '../templates';
import { asString, type Translator } from '../translator';

/** Only these keys are read or named, since the same file holds tokens. */
export const translate: Translator = async (file, folder) => {
  const { message, 'tag-version-prefix': prefix } = await folder.data(file);
  const left = new Leftovers();
  left.addOthers({ message, 'tag-version-prefix': prefix }, ['message', 'tag-version-prefix']);
  return {
    settings: {},
    rules: {
      commitMessage: asString(message)?.split('%s').map(literal).join(VERSION),
      packageSettings: typeof prefix === 'string' ? { '.': { tagFormat: literal(prefix) + VERSION } } : undefined,
    },
    ...left.report(),
  };
};

// Apart from the schema, so that a project with no config never loads the validator.
import { placeholdersIn } from '../support/placeholders';

/** Whether the changelog has a file for each version. */
export const isSplit = (changelog: unknown): boolean =>
  typeof changelog === 'string' && placeholdersIn(changelog).some(({ name }) => name === 'version');

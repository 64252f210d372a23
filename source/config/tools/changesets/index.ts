import { type Tool } from '../tool';

export const changesets: Tool = {
  name: 'Changesets',
  places: ['.changeset/config.json'],
  refusesIfBroken: true,
  load: () => import('./translate'),
};

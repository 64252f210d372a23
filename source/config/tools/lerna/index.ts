import { type Tool } from '../tool';

export const lerna: Tool = {
  name: 'Lerna',
  places: ['lerna.json'],
  hasOtherUses: true,
  refusesIfBroken: true,
  load: () => import('./translate'),
};

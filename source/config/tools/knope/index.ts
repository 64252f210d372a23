import { type Tool } from '../tool';

export const knope: Tool = {
  name: 'knope',
  places: ['knope.toml'],
  hasOtherUses: true,
  load: () => import('./translate'),
};

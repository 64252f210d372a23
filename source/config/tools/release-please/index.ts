import type { Tool } from '../tool';

import { ACTION } from './find-options';

export const releasePlease: Tool = {
  name: 'release-please',
  places: ['', '.', '.github/', '.config/'].map((prefix) => `${prefix}release-please-config.json`),
  action: ACTION,
  refusesIfBroken: true,
  load: () => import('./translate'),
};

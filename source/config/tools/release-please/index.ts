import type { Tool } from '../tool';

export const ACTION = /\/release-please-action@/;

export const releasePlease: Tool = {
  name: 'release-please',
  places: ['', '.', '.github/', '.config/'].map((prefix) => `${prefix}release-please-config.json`),
  action: ACTION,
  refusesIfBroken: true,
  load: () => import('./translate'),
};

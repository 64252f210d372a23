import { type Tool } from '../tool';

export const npmVersion: Tool = {
  name: 'npm version',
  places: ['tag-version-prefix', 'message'].map((key) => ({
    file: '.npmrc',
    mention: key,
    holds: (data) => key in data,
  })),
  isLocal: true,
  hasOtherUses: true,
  load: () => import('./translate'),
};

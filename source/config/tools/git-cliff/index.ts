import { type Tool } from '../tool';

export const gitCliff: Tool = {
  name: 'git-cliff',
  places: ['.cliffignore'],
  load: () => import('./translate'),
};

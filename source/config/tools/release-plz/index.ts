import { type Tool } from '../tool';

export const releasePlz: Tool = {
  name: 'release-plz',
  places: ['release-plz.toml', '.release-plz.toml'],
  action: /\b(release-plz\/action|release-plz-action)@/,
  load: () => import('./translate'),
};

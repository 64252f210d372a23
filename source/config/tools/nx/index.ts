import { section, type Tool } from '../tool';

export const nx: Tool = {
  name: 'Nx',
  places: [section('nx.json', 'release')],
  load: () => import('./translate'),
};

import { inPackageJson, SCRIPT_ENDINGS, withEndings, type Tool } from '../tool';

export const bumpp: Tool = {
  name: 'bumpp',
  places: [...withEndings('bump.config', [...SCRIPT_ENDINGS, 'json']), inPackageJson('bumpp')],
  isLocal: true,
  load: () => import('./translate'),
};

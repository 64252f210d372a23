import { inPackageJson, SCRIPT_ENDINGS, withEndings, type Tool } from '../tool';

export const releaseIt: Tool = {
  name: 'release-it',
  places: [
    ...['.release-it', '.config/release-it', '.config/.release-it'].flatMap((name) =>
      withEndings(name, [...SCRIPT_ENDINGS, 'json', 'jsonc', 'json5', 'yaml', 'yml', 'toml']),
    ),
    inPackageJson('release-it'),
  ],
  isLocal: true,
  load: () => import('./translate'),
};

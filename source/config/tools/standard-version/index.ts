import { inPackageJson, withEndings, type Tool } from '../tool';

export const standardVersion: Tool = {
  name: 'standard-version',
  places: [
    '.versionrc',
    ...withEndings('.versionrc', ['cjs', 'json', 'js', 'mjs']),
    ...['standard-version', 'commit-and-tag-version'].map(inPackageJson),
  ],
  isLocal: true,
  load: () => import('./translate'),
};

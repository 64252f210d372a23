import type { Document, ProjectFiles } from '../files/project-files';
import { dirOf, joinPath } from '../support/paths';
import { dataDetector } from './define';
import type { Pin } from './detector';
import { loadSatisfies, rangePin, rangeSite } from './pins';
import { workspaceOf } from './workspaces';

export const dart = dataDetector({
  name: 'Dart',
  manifests: /^pubspec\.yaml$/,
  format: 'yaml',
  scheme: 'semver',
  async details(pubspec, { path, definition }, files) {
    const workspace = await workspaceOf(dirOf(path), files, 'dart', (root) => memberGlobs(root, files));
    const isPrivate = pubspec.root.get('publish_to').value === 'none';
    return {
      workspace,
      isPrivate,
      countsBuilds: /\+\d+$/.test(definition?.text ?? ''),
      pins: workspace === undefined ? [] : await pinsOf(pubspec),
    };
  },
});

async function memberGlobs(root: string, files: ProjectFiles): Promise<string[]> {
  const pubspec = await files.document(joinPath(root, 'pubspec.yaml'), 'yaml');
  const melos = await files.document(joinPath(root, 'melos.yaml'), 'yaml');
  return [pubspec?.root.get('workspace'), melos?.root.get('packages')].flatMap((list) => list?.values ?? []);
}

async function pinsOf(pubspec: Document): Promise<Pin[]> {
  const satisfies = await loadSatisfies();
  return ['dependencies', 'dev_dependencies'].flatMap((field) =>
    pubspec.root.get(field).entries.map(([name, dependency]): Pin => {
      const requirement = dependency.value === undefined ? dependency.get('version') : dependency;
      const range = requirement.value ?? 'any';
      return rangePin({
        target: { name },
        range,
        sites: [rangeSite(pubspec, requirement, range, `pin on ${name}`)],
        // To pub, ^0.0.3 reaches up to 0.1.0, and a pre-release within the bounds is like any version.
        satisfies: (version, candidate) =>
          candidate === 'any' ||
          satisfies(version, candidate.replace(/^\^0\./, '~0.').replace(/<[\d.]+$/, '$&-0'), {
            includePrerelease: true,
          }),
        isDevelopment: field === 'dev_dependencies',
        isAlwaysLinked: true,
      });
    }),
  );
}

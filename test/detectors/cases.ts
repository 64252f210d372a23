// Each folder of fixtures/ is one release: the files before and after it, and a case.json that says how it is made.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findManifests } from '../../source/detectors/find-manifests';
import { detectors } from '../../source/detectors/registry';
import { ProjectFiles } from '../../source/files/project-files';
import { temporaryDir, writeFiles, type Files } from '../support/sandbox';

const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

export function filesIn(dir: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
      .filter((path) => !path.startsWith('.git/'))
      .map((path) => [path, readFileSync(join(dir, path), 'utf8')]),
  );
}

export const cases = readdirSync(FIXTURES).map((name) => ({
  name,
  ...JSON.parse(readFileSync(join(FIXTURES, name, 'case.json'), 'utf8')),
  before: filesIn(join(FIXTURES, name, 'before')),
  after: filesIn(join(FIXTURES, name, 'after')),
}));

/** Runs the detectors in this process, as if git tracked these files. */
export function detect(files: Files) {
  const dir = temporaryDir();
  writeFiles(dir, files);
  return findManifests(new ProjectFiles(dir, Object.keys(files).sort()), detectors, () => true);
}

import { namesOf } from '../project/package-version';
import type { Project } from '../project/project';
import { unique } from '../support/collections';
import { CHANGE_DIR } from '../support/path-kind';
import { baseOf, dirOf } from '../support/paths';
import type { EditBuilder } from './edit-builder';
import type { PackageRelease } from './package-release';

/**
 * Updates another tool's pre mode file as that tool would: adds the change files used, and deletes it when pre mode
 * ends.
 */
export function updatePreMode(
  edits: EditBuilder,
  { otherTools, files }: Project,
  releases: readonly PackageRelease[],
): void {
  const preMode = otherTools?.preMode;
  if (!preMode || !files.isTracked(preMode.path)) return;
  const released = new Set(releases.flatMap((release) => namesOf(release.package)));
  const ids = releases
    .flatMap(({ history }) => history.changeFiles)
    .filter(
      ({ file, bumps }) => dirOf(file.path) === CHANGE_DIR && [...bumps.keys()].every((name) => released.has(name)),
    )
    .map(({ file }) => baseOf(file.path).replace(/\.md$/, ''));
  if (preMode.isExiting) edits.rewrite(preMode.path, 'pre mode has ended', () => null);
  else if (preMode.used && ids.length > 0) {
    const used = unique([...preMode.used, ...ids]).sort();
    edits.rewrite(preMode.path, 'the change files that pre-releases have used', (text) => preMode.withUsed(text, used));
  }
}

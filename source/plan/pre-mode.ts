import { CHANGE_DIR } from '../changes/sources/change-files';
import { lineEnding } from '../formats/span';
import { namesOf } from '../project/package-version';
import type { Project } from '../project/project';
import { unique } from '../support/collections';
import { baseOf, dirOf } from '../support/paths';
import type { EditBuilder } from './edit-builder';
import type { PackageRelease } from './package-release';

const PRE_FILE = `${CHANGE_DIR}/pre.json`;

/** Keeps Changesets' pre.json as `changeset version` would: it lists the change files used, and goes when pre mode ends. */
export function updatePreMode(
  edits: EditBuilder,
  { otherTools, files }: Project,
  releases: readonly PackageRelease[],
): void {
  const preMode = otherTools?.preMode;
  if (!preMode || !files.isTracked(PRE_FILE)) return;
  const released = new Set(releases.flatMap((release) => namesOf(release.package)));
  const ids = releases
    .flatMap(({ history }) => history.changeFiles)
    .filter(
      ({ file, bumps }) => dirOf(file.path) === CHANGE_DIR && [...bumps.keys()].every((name) => released.has(name)),
    )
    .map(({ file }) => baseOf(file.path).replace(/\.md$/, ''));
  if (preMode.isExiting) edits.rewrite(PRE_FILE, 'pre mode has ended', () => null);
  else if (preMode.used && ids.length > 0) {
    const list = unique([...preMode.used, ...ids])
      .sort()
      .map((id) => `    ${JSON.stringify(id)}`);
    edits.rewrite(PRE_FILE, 'the change files that pre-releases have used', (text) =>
      text.replace(/("changesets"\s*:\s*\[)[^\]]*/, (_, start: string) =>
        [start, list.join(`,${lineEnding(text)}`), '  '].join(lineEnding(text)),
      ),
    );
  }
}

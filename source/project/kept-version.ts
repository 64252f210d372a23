// A manifest may keep one version through release after release, because CI writes the real one from the tag.
import type { ProjectFiles } from '../files/project-files';
import type { TextReader } from '../git/old-texts';
import type { GitReader } from '../git/types';
import { findLastReleases, RECENT } from '../releases/release';
import { unique } from '../support/collections';
import { baseOf } from '../support/paths';
import type { VersionedPackage } from './package-version';
import { versionCounter } from './version-in-file';

interface Place {
  isPublishing: boolean;
  reader: GitReader;
  files: ProjectFiles;
  textAt: TextReader;
  head: string;
}

/** Whether the last releases of this branch were all above the version in the manifest, and all left it there. */
export async function keepsItsVersion(
  pkg: VersionedPackage,
  { isPublishing, reader, files, textAt, head }: Place,
): Promise<boolean> {
  const { current, definition, scheme, releases, settings, manifests } = pkg;
  const isConfigured = settings.versionCommand ?? settings.files?.some(({ source }) => source);
  if (!current || !definition || isConfigured || !manifests.some((own) => own.definition === definition)) return false;
  // Only for npm can the real version be filled in just for the upload.
  if (isPublishing && baseOf(definition.path) !== 'package.json') return false;
  const above = releases.filter(({ version }) => scheme.compare(version, current) > 0);
  if (above.length < RECENT) return false;
  const [{ last } = {}] = await findLastReleases(reader, head, [above]);
  const commits = unique(above.slice(last ? above.indexOf(last) : Infinity).map(({ tag }) => tag.commit)).slice(
    0,
    RECENT,
  );
  const countIn = versionCounter(files, definition);
  const texts = await Promise.all(commits.map((commit) => textAt(commit, definition.path)));
  return texts.length === RECENT && texts.every((text) => countIn(text, definition.text) > 0);
}

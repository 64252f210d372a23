import type { VersionSite } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import { versionsIn } from '../formats/versions-in-text';
import { isSameVersion } from '../version/detect-scheme';

type Place = Pick<VersionSite, 'path' | 'start'>;

/**
 * Counts how often an old text of a site's file has a version in that place, which is known by the start of its line.
 * So a dependency at the same version is not taken for it. If the file was laid out differently then, any place counts.
 */
export function versionCounter(
  files: ProjectFiles,
  site: Place,
): (text: string | undefined, version: string) => number {
  const wordsIn = wordReader(files, site);
  return (text = '', version) => {
    const words = wordsIn(text);
    const found = words.length > 0 ? words : versionsIn(text, [version]).map((span) => span.text);
    return found.filter((other) => isSameVersion(version, other)).length;
  };
}

/** What another text of the file has on each line that starts as the site's does. */
export function versionsAt(files: ProjectFiles, site: Place, text = ''): string[] {
  return wordReader(files, site)(text).filter(Boolean);
}

function wordReader(files: ProjectFiles, { path, start }: Place): (text: string) => string[] {
  const before = files.peek(path).slice(0, start);
  const lead = `\n${before.slice(before.lastIndexOf('\n') + 1)}`;
  return (text) =>
    `\n${text}`
      .split(lead)
      .slice(1)
      .map((rest) => /^[\w.+!-]*/.exec(rest)?.[0] ?? '');
}

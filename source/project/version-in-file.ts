import type { VersionSite } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import { versionsIn } from '../formats/versions-in-text';
import { isSameVersion } from '../version/detect-scheme';

/**
 * Counts how often an old text of a site's file has a version in that place, which is known by the start of its line.
 * So a dependency at the same version is not taken for it. If the file was laid out differently then, any place counts.
 */
export function versionCounter(
  files: ProjectFiles,
  { path, start }: Pick<VersionSite, 'path' | 'start'>,
): (text: string | undefined, version: string) => number {
  const before = files.peek(path).slice(0, start);
  const lead = before.slice(before.lastIndexOf('\n') + 1);
  return (text = '', version) => {
    const [, ...rests] = `\n${text}`.split(`\n${lead}`);
    const found =
      rests.length > 0
        ? rests.map((rest) => /^[\w.+!-]*/.exec(rest)?.[0])
        : versionsIn(text, [version]).map((span) => span.text);
    return found.filter((other) => isSameVersion(version, other)).length;
  };
}

// Finds a place of today's file in an older text of that file, by how its line starts.
import type { VersionSite } from '../detectors/detector';
import type { ProjectFiles } from '../files/project-files';
import { versionsIn } from '../formats/versions-in-text';
import { isDefined, sole } from '../support/collections';
import { escapeRegExp, lineUpTo, LONGEST_LINE } from '../support/text';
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
  const lead = `\n${lineUpTo(files.peek(path), start)}`;
  return (text) =>
    `\n${text}`
      .split(lead)
      .slice(1)
      .map((rest) => /^[\w.+!-]*/.exec(rest)?.[0] ?? '');
}

/**
 * The rest of the line in `old` that matches a place in `today`. Unlike `versionsAt`, it needs exactly one match. If
 * several lines start alike, as in a lock file, the line above must match too.
 */
export function valueIn(old: string | undefined, today: string, start: number): string | undefined {
  const [lead = '', above = ''] = today
    .slice(Math.max(0, start - LONGEST_LINE), start)
    .split(/\r?\n/)
    .reverse();
  const restsIn = (text: string, lines: string[]): string[] => {
    const pattern = new RegExp(`^${lines.map(escapeRegExp).join('\\n')}(.*)`, 'gm');
    const found: string[] = [];
    for (const [, rest = ''] of text.replaceAll('\r\n', '\n').trimEnd().matchAll(pattern))
      if (found.push(rest) > 1) break;
    return found;
  };
  const values = [[lead], [above, lead]].map((lines) =>
    old !== undefined && restsIn(today, lines).length === 1 ? sole(restsIn(old, lines)) : undefined,
  );
  return values.find(isDefined);
}

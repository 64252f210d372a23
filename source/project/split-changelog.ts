// A changelog with a file for each version, such as `.changes/v${version}.md`, read as if it were one file.
import { linesOf, markedHeadings, printHeading, type Marking } from '../changelog/headings';
import { outlineOf, sectionOf, textOf, type Changelog } from '../changelog/outline';
import { isSplit } from '../config/changelog-path';
import type { SourceFile } from '../files/project-files';
import { replaceSpans } from '../formats/span';
import { pluck } from '../support/collections';
import { joinPath } from '../support/paths';
import { fill } from '../support/placeholders';
import { parseAny } from '../version/detect-scheme';
import type { Package, Project } from './project';
import { matchWhole, valuesAt } from './sites/site-pattern';

export function splitChangelog(
  { files, date }: Project,
  pkg: Package,
  template: string,
  joined?: SourceFile,
): Changelog {
  const { name, scheme, last } = pkg;
  const start = fixedStart(template);
  const found = files.tracked
    .filter((path) => path.startsWith(start))
    .flatMap((path) => {
      const version = scheme.parse(matchWhole(path, template, { name })?.groups?.version ?? '');
      const file = version && files.read(path);
      return file ? { file, version, section: sectionOf(outlineOf(file), version.text) } : [];
    })
    .sort((a, b) => scheme.compare(b.version, a.version));
  const marking =
    found.find(({ section }) => section)?.section?.heading ??
    (/\.re?st$/i.test(template) ? { prefix: '', underline: '-' } : { prefix: '## ' });
  const sections = found.map(({ file, version, section }) => {
    // What stands above the version's heading, such as front matter, belongs to the file alone.
    const text = textOf(outlineOf(file), { first: section?.first ?? 0, after: Infinity });
    const notes = section
      ? text
      : `${printHeading(marking, version.text)}\n${below(marking, text.replace(/^---\n[^]*?\n---\n+/, ''))}`;
    return { version: version.text, text: notes.trimEnd() };
  });
  const pathOf = (text: string): string => {
    const version = scheme.parse(text) ?? parseAny(text);
    return files.locate(fill(template, version ? valuesAt(pkg, version, date) : { name, version: text }));
  };
  const isJoined = joined && last && sectionOf(outlineOf(joined), last.version.text);
  return {
    path: template,
    text: pluck(sections, 'text')
      .map((text) => `${text}\n`)
      .join('\n'),
    encoding: 'utf-8',
    split: {
      pathOf,
      sections,
      isHeadless: found.length > 0 && !found[0]?.section,
      joined: isJoined ? joined : undefined,
    },
  };
}

/** Lowers a text's Markdown headings until all are under the version's, so that none ends its section. */
function below({ prefix }: Marking, text: string): string {
  const lines = linesOf(text);
  const headings = markedHeadings(lines, 'markdown').filter((heading) => heading.prefix.startsWith('#'));
  const steps = prefix.trim().length + 1 - Math.min(...pluck(headings, 'level'));
  const starts = steps > 0 ? headings.map(({ first }) => lines[first]?.start ?? 0) : [];
  return replaceSpans(
    text,
    starts.map((start) => ({ start, end: start, text: '#'.repeat(steps) })),
  );
}

/** Whether a path is one version's changelog file. The version in such a file must not be bumped. */
export function isVersionNotes({ packages }: Project, path: string): boolean {
  return packages.some(({ name, settings: { changelog }, settingsDir }) => {
    if (!isSplit(changelog)) return false;
    const template = joinPath(settingsDir, String(changelog));
    return path.startsWith(fixedStart(template)) && matchWhole(path, template, { name }) !== null;
  });
}

const fixedStart = (template: string): string => template.slice(0, template.indexOf('${'));

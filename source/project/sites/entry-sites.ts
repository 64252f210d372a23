// Where in one file a `files` entry points.
import type { FileEntry } from '../../config/file-entry';
import { LISTED, siteAt } from '../../detectors/sites';
import type { ProjectFiles, SourceFile } from '../../files/project-files';
import { FORMAT_NAMES, formats } from '../../formats';
import { nodesAt, selectsMany } from '../../formats/key-path';
import { lineEnding, matchSpans, type Span } from '../../formats/span';
import { userRegExp } from '../../formats/user-regexp';
import { uniqueBy } from '../../support/collections';
import { baseOf } from '../../support/paths';
import { fill, withStyle, type Placeholders } from '../../support/placeholders';
import { refusal, warning, type ProblemError, type Warning } from '../../support/problem';
import { lineAt, listed } from '../../support/text';
import { compareNumbers, parseNumbers } from '../../version/parts';
import type { Site } from '../project';
import { dependsOnVersion, searchFor } from './site-pattern';

export interface Search {
  files: ProjectFiles;
  name: string;
  /** The placeholder values for each version that the file may hold, the likeliest first. */
  known: readonly Placeholders[];
  warn: (warning: Warning) => void;
}

interface EntrySearch extends Search {
  entry: FileEntry;
  file: SourceFile;
  /** What a release writes, and what the commit after it does. */
  template: string;
  postRelease?: string | false;
  /** What to find, if that is not what is written. */
  pattern?: string;
}

const LONE_VERSION = /^\s*v?(\d[\w.+!-]*)\s*$/;

export async function entrySites(entry: FileEntry, file: SourceFile, search: Search): Promise<Site[]> {
  const adapted = (text: string): string => withStyle(text, entry.style).replace(/\r?\n/g, lineEnding(file.text));
  const template = adapted(entry.template ?? entry.value ?? entry.pattern ?? '${version}');
  const postRelease = entry.postRelease && adapted(entry.postRelease);
  const pattern = entry.pattern && entry.value !== undefined ? adapted(entry.pattern) : undefined;
  const subject = { ...search, entry, file, template, postRelease, pattern };
  const scopes = entry.key === undefined ? scopesIn(file.text, entry.within) : await valueSpans(entry.key, subject);
  return scopes.flatMap((scope) =>
    spansIn(scope, subject).map((span) => ({
      ...siteAt(file, span, LISTED),
      isListed: true,
      ...(entry.stableOnly && { only: 'stable' as const }),
      template,
      postRelease,
      pattern,
    })),
  );
}

function scopesIn(text: string, within: string | undefined): Span[] {
  if (within === undefined) return [{ start: 0, end: text.length }];
  return [...text.matchAll(userRegExp(within, 'g'))].map(({ 0: whole, index }) => ({
    start: index,
    end: index + whole.length,
  }));
}

async function valueSpans(key: string, { entry, file, files }: EntrySearch): Promise<Span[]> {
  const { path } = file;
  const format = entry.format ?? FORMAT_NAMES.find((name) => formats[name].files.test(baseOf(path)));
  if (!format) {
    const fix = `Add "format" to its entry under "files": one of ${FORMAT_NAMES.join(', ')}.`;
    throw refusal('unknown-format', `Cannot look for "${key}" in ${path}: its name does not show its format.`, fix, {
      path,
    });
  }
  const spans = nodesAt((await files.parse(file, format)).root, key).flatMap(({ span }) => span ?? []);
  if (spans.length < 2 || selectsMany(key)) return spans;
  throw unclear(
    file,
    spans,
    `"${key}" matches several values`,
    'Choose one with [0] or [name=value], or all with [*].',
  );
}

function spansIn(scope: Span, subject: EntrySearch): Span[] {
  const { entry, file, template, postRelease, pattern, known, name } = subject;
  if (entry.template !== undefined) return [scope];
  const text = file.text.slice(scope.start, scope.end);
  const inFile = ({ start, end }: Span): Span => ({ start: scope.start + start, end: scope.start + end });
  if (entry.regex !== undefined)
    return matchSpans(text, userRegExp(entry.regex)).map((span) => wholeVersion(inFile(span), subject));
  const isValue = entry.key !== undefined && entry.pattern === undefined;
  if (isValue && (entry.value !== undefined || postRelease)) return [scope];

  const spansOf = (written: string, values: Placeholders): Span[] =>
    [...text.matchAll(searchFor(written, values))]
      .filter(([whole]) => whole !== '')
      .map(({ 0: whole, index }) => inFile({ start: index, end: index + whole.length }));
  const sought = pattern ?? template;
  const spansMatching = (values: Placeholders): Span[] => {
    const spans = uniqueBy(
      [sought, postRelease || sought].flatMap((written) => spansOf(written, values)),
      ({ start }) => start,
    );
    // With the pattern `v: ${version}` and the value `v: sheep_${version}`, also find what the last release wrote. Not
    // so for a pattern with no version, such as `Unreleased`: the heading that replaced it must stay.
    return spans.length === 0 && pattern && dependsOnVersion(pattern) ? spansOf(template, values) : spans;
  };
  const current = known.map(spansMatching).find((spans) => spans.length > 0);
  // An unknown version counts as an outdated one of ours only if a key or a word marks the place: the pattern
  // `lantern:${version}` also finds `lantern:0.9.0`, but a bare `${version}` does not.
  const mark = fill(sought.replace(/\$\{(?!name)[^}]*\}/g, ' '), { name });
  const isMarked = isValue || entry.source || /\p{L}{2}/u.test(mark);
  // `v${version}` may match another project's version. Accept a different version only if ours is not found, and warn.
  const isGuess = !isMarked && entry.pattern !== undefined && /[^\s.]/.test(mark);
  const all = isMarked || isGuess ? spansMatching({ name }) : [];
  const ours = known[0] && parseNumbers(fill('${version:numeric}', known[0]));
  const isHigher = ({ start, end }: Span): boolean =>
    ours !== undefined && compareNumbers(parseNumbers(file.text.slice(start, end))?.slice(0, 3) ?? [], ours) > 0;
  if (current) {
    const starts = new Set(current.map(({ start }) => start));
    // Beside our v1.4.2, v1.4.0 may have been forgotten, but v20.1.0 is someone else's.
    const mayBeOurs = (span: Span): boolean => isMarked || !isHigher(span);
    for (const { start, end } of all.filter((span) => !starts.has(span.start) && mayBeOurs(span)))
      subject.warn(
        warning(
          'left-alone',
          `Left alone: ${file.path}:${lineAt(file.text, start)} has another version: ${file.text.slice(start, end)}.`,
          'If it should move, correct it by hand once.',
          { path: file.path, line: lineAt(file.text, start) },
        ),
      );
    return current;
  }
  const lone = entry.pattern === undefined ? matchSpans(text, LONE_VERSION).map(inFile) : [];
  if (lone.length > 0) return lone;
  if (new Set(all.map(({ start, end }) => file.text.slice(start, end))).size > 1)
    throw unclear(
      file,
      all,
      'there are several versions, and none is known to be the current one',
      'Give its entry under "files" a more specific "pattern", or a "regex".',
    );
  for (const { start, end } of known.length > 0
    ? all.slice(0, 1).filter((span) => isGuess || (isMarked && !isValue && isHigher(span)))
    : [])
    subject.warn(
      warning(
        'outdated-site',
        `${file.path}:${lineAt(file.text, start)} has ${file.text.slice(start, end)}, which is taken for an outdated version of ${name}.`,
        'If it is something else, give its entry under "files" a more specific "pattern".',
        { path: file.path, line: lineAt(file.text, start) },
      ),
    );
  // A value such as `latest` is a placeholder, and is replaced whole.
  return all.length === 0 && isValue && /^[\w.-]*$/.test(text) ? [scope] : all;
}

function unclear({ path, text }: SourceFile, spans: readonly Span[], cause: string, fix: string): ProblemError {
  const lines = spans.map(({ start }) => lineAt(text, start));
  return refusal('unclear-site', `In ${path} ${cause}: see lines ${listed(lines.map(String))}.`, fix, {
    path,
    line: lines[0],
  });
}

/** A regex's group is replaced by the whole version. If it holds only the `1` of `1.2.1`, that would give `1.3.0.2.1`. */
function wholeVersion(span: Span, { entry, file, known }: EntrySearch): Span {
  const { path, text } = file;
  const matched = text.slice(span.start, span.end);
  if (entry.value !== undefined || !/\d/.test(matched)) return span;
  const [before, after] = [text.slice(Math.max(0, span.start - 2), span.start), text.slice(span.end, span.end + 12)];
  const isCut =
    /\d\.?$/.test(before) ||
    /^\.?\d/.test(after) ||
    (entry.style !== 'numeric' && /^[-.]?(alpha|beta|rc|dev|snapshot|[ab]\d)/i.test(after));
  // A quoted "0" is a placeholder.
  const isVersion =
    /^(["'])0\1$/.test(text.slice(span.start - 1, span.end + 1)) ||
    /^(\d+!)?(\d+\.\d|\d{6})[\w.+~-]*$/.test(matched) ||
    known.some((values) => fill('${version}', values) === matched);
  if (isVersion && !isCut) return span;
  const line = lineAt(text, span.start);
  throw refusal(
    'unclear-site',
    `The "regex" for ${path} picks "${matched}" in line ${line}, which is not a whole version.`,
    'Put one group around the whole version, or say with "value" what to write there, such as "${major}".',
    { path, line },
  );
}

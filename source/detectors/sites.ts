import type { SourceFile } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { matchSpans, type Span } from '../formats/span';
import type { VersionSite } from './detector';

export const DEFINITION = 'the version';

export function siteAt(file: SourceFile, { start, end }: Span, reason: string): VersionSite {
  return { path: file.path, start, end, text: file.text.slice(start, end), reason };
}

/** The site of a scalar. A leading `v` stays outside it. */
export function siteOf(file: SourceFile, { span }: DataNode, reason: string): VersionSite | undefined {
  if (!span) return undefined;
  const prefix = /^v\d/.test(file.text.slice(span.start, span.end)) ? 1 : 0;
  return siteAt(file, { start: span.start + prefix, end: span.end }, reason);
}

/** The site of a pattern's first group within a scalar, such as the version in a requirement. */
export function siteWithin(
  file: SourceFile,
  { span }: DataNode,
  pattern: RegExp,
  reason: string,
): VersionSite | undefined {
  const [inner] = span ? matchSpans(file.text.slice(span.start, span.end), pattern) : [];
  return span && inner && siteAt(file, { start: span.start + inner.start, end: span.start + inner.end }, reason);
}

/** The sites of a pattern's first group, in a file that has no parser. */
export function sitesMatching(file: SourceFile, pattern: RegExp, reason: string): VersionSite[] {
  return matchSpans(file.text, pattern).map((span) => siteAt(file, span, reason));
}

import type { SourceFile } from '../files/project-files';
import type { DataNode } from '../formats/node';
import { matchSpans, type Span } from '../formats/span';
import type { VersionSite } from './detector';

export const DEFINITION = 'the version';
export const CHECKSUM = 'the checksum';
export const COPY = 'a copy of the version';
/** The reason of every site that the config names. */
export const LISTED = 'listed under "files"';
/** The template for a place that takes only numbers, where `2.0.0-rc.1` is `2.0.0`. */
export const NUMERIC = '${version:numeric}';
/** The template for a separate field that takes only the pre-release part: `rc.1`. */
export const PRERELEASE = '${prerelease}';
/** Regular expression source for a version in any scheme. */
export const VERSION = String.raw`\d[\w.+!-]*`;

const WHOLE_VERSION = new RegExp(`^v?(${VERSION})$`);
const DATE = /^(\d{4}-\d\d-\d\d)$/;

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
  { span }: Pick<DataNode, 'span'>,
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

/** The site of a scalar that looks like a version. Undefined for a word or a build variable, such as `$VERSION`. */
export function versionIn(file: SourceFile, node: Pick<DataNode, 'span'>): VersionSite | undefined {
  return siteWithin(file, node, WHOLE_VERSION, DEFINITION);
}

/** The site of a scalar that holds the day of the last release. */
export function dateIn(file: SourceFile, node: Pick<DataNode, 'span'>): VersionSite | undefined {
  const site = siteWithin(file, node, DATE, 'the day of the release');
  return site && { ...site, template: '${date}', postRelease: false };
}

export function withTemplate(site: VersionSite | undefined, template: string | undefined): VersionSite | undefined {
  return site && template !== undefined ? { ...site, template } : site;
}

/** The other sites that have the same text as the definition. */
export function copiesOf(
  definition: VersionSite | undefined,
  sites: readonly (VersionSite | undefined)[],
): VersionSite[] {
  return sites.flatMap((site) =>
    site && site.text === definition?.text && (site.path !== definition.path || site.start !== definition.start)
      ? [{ ...site, reason: COPY }]
      : [],
  );
}

// Updates the parts of a changelog outside the release's section: link definitions and the table of contents.
import type { Replacement } from '../formats/span';
import { versionsIn } from '../formats/versions-in-text';
import { isDefined } from '../support/collections';
import type { Line } from './headings';
import { COMPARISON, restamp, type Stamp } from './imitate';
import { LINK_DEFINITION, type Outline, type Section } from './outline';

const labelOf = ({ text }: Line): string | undefined => LINK_DEFINITION.exec(text)?.[1]?.toLowerCase();
const insertion = (at: number, line: string): Replacement => ({ start: at, end: at, text: `${line}\n` });

/** Makes the `[Unreleased]` compare link start at the new tag, and adds a link definition for the new title. */
export function linkDefinitions(
  { lines }: Outline,
  title: string,
  released: readonly Section[],
  stamp: Stamp,
): Replacement[] {
  const definitions = lines.filter((line) => LINK_DEFINITION.test(line.text));
  const unreleased = definitions.find((line) => labelOf(line) === 'unreleased');
  const compared = unreleased && COMPARISON.exec(unreleased.text);
  const start = (unreleased?.start ?? 0) + (compared?.index ?? 0);
  const unreleasedEdits = compared ? [{ start, end: start + (compared[1]?.length ?? 0), text: stamp.tag }] : [];

  const label = /\[([^\]]*\d[^\]]*)\](?!\()/.exec(title)?.[1];
  if (!label?.includes(stamp.version) || definitions.some((line) => labelOf(line) === label.toLowerCase()))
    return unreleasedEdits;
  const [model] = released.flatMap(({ version }) => {
    const line = definitions.find(
      (other) => labelOf(other) === label.replace(stamp.version, version?.text ?? '').toLowerCase(),
    );
    return line && version ? [{ line, version: version.text }] : [];
  });
  const ownLink = model && restamp(model.line.text, model.version, stamp);
  // The first release has no compare link to imitate, so the second one imitates the `[Unreleased]` link.
  const canCompare = compared && stamp.previous && (!ownLink || (released.length === 1 && !COMPARISON.test(ownLink)));
  const fromUnreleased = unreleased?.text.replace(/\[.*?\]/, () => `[${label}]`);
  const link = canCompare
    ? restamp(fromUnreleased ?? '', stamp.version, stamp)
    : (ownLink ??
      (compared ? fromUnreleased?.replace(/\/compare\/.*/, () => `/releases/tag/${stamp.tag}`) : undefined));
  if (link === undefined) return unreleasedEdits;
  if (model) return [...unreleasedEdits, insertion(model.line.start, link)];
  const end = (unreleased?.start ?? 0) + (unreleased?.text.length ?? 0);
  return [...unreleasedEdits, { start: end, end, text: `\n${link}` }];
}

/**
 * When the section of version `from` is renumbered, updates its link definition and its line in the table of contents.
 */
export function renumberedLinks(outline: Outline, from: string, stamp: Stamp): Replacement[] {
  const definitions = outline.lines.filter((line) => labelOf(line)?.replace(/^v/, '') === from.toLowerCase());
  return [...definitions, contentsLineOf(outline, from)]
    .filter(isDefined)
    .map(({ start, text }) => ({ start, end: start + text.length, text: restamp(text, from, stamp) }));
}

function contentsLineOf({ lines, sections, isOldestFirst }: Outline, version: string): Line | undefined {
  return lines.slice(0, sections.at(isOldestFirst ? -1 : 0)?.first ?? 0).find(({ text }) => {
    const named = versionsIn(text, [version]);
    return (
      /^\W*\[[^\]]*\]\(#[^)]*\)(\W|<br ?\/?>)*$/.test(text) &&
      named.length > 0 &&
      named.every((mention) => mention.text === version)
    );
  });
}

/** A table of contents that links to the last release gets a line for the new one. */
export function contentsLine(outline: Outline, released: readonly Section[], stamp: Stamp): Replacement[] {
  const last = released[0]?.version?.text;
  const model =
    last === undefined || contentsLineOf(outline, stamp.version) ? undefined : contentsLineOf(outline, last);
  if (!model || !last) return [];
  return [insertion(outline.isOldestFirst ? model.end : model.start, restamp(model.text, last, stamp))];
}

// Updates an earlier proposal: its version and notes are kept, and the changes made since are added.
import { linesOf, markedHeadings, type Markup } from '../../changelog/headings';
import { releasedSections } from '../../changelog/imitate';
import { mergeNotes } from '../../changelog/merge-notes';
import { renderNotes } from '../../changelog/notes';
import { learnStyle } from '../../changelog/notes-style';
import { outlineOf, type Changelog } from '../../changelog/outline';
import { restyle } from '../../changelog/restyle';
import { writtenNotes } from '../../changelog/written-notes';
import { changesOf, type Row } from '../../changes/row';
import type { Change } from '../../commits/change';
import { withoutPullRequest } from '../../commits/message';
import type { Choices, ReleaseContext } from '../../plan/context';
import { resolveReleases, type NextRelease } from '../../plan/releases';
import type { Package } from '../../project/project';
import { pluck } from '../../support/collections';
import { escapeRegExp, firstLine, shortOid } from '../../support/text';
import type { Version } from '../../version/scheme';
import { proposedVersion } from './trailers';
import { rowsOfRelease, versionWith } from './unseen';

/** What an earlier proposal has settled for one package. */
export interface Earlier {
  package: Package;
  /** Kept, unless the `unseen` changes call for a higher version. Absent if the changes alone decide. */
  version?: Version;
  reason?: string;
  /** In the changelog's own form. Absent if they are made afresh. */
  notes?: string;
  /** The version under which the changelog here has them already. */
  section?: string;
  /** The changelog that it started from. */
  changelogThen?: string;
  /** All that it proposed. */
  tags: readonly string[];
  unseen: readonly Row[];
}

export function carriedOver(
  context: ReleaseContext,
  choices: Choices,
  earlier: readonly Earlier[],
): { context: ReleaseContext; choices: Choices } {
  if (earlier.length === 0) return { context, choices };
  const bumps = { ...choices.bumps };
  for (const { package: pkg, version, unseen } of earlier)
    if (version) bumps[pkg.name] = versionWith(context, pkg, version, unseen).text;
  const releases = new Map(resolveReleases(context, { bumps }).map((release) => [release.package, release]));
  const of = new Map(context.histories.of);
  for (const own of earlier) {
    const [history, release] = [of.get(own.package), releases.get(own.package)];
    if (!history?.changelog || !release || own.notes === undefined) continue;
    const notes = withLaterChanges(context, history.changelog, own.notes, own, release);
    of.set(own.package, { ...history, changelog: { ...history.changelog, proposed: { version: own.section, notes } } });
  }
  return { context: { ...context, histories: { ...context.histories, of } }, choices: { ...choices, bumps } };
}

const ENTRY = /^ *[-*+] .*(?:\n+ {2,}(?![-*+] ).*)*\n?/gm;
const wordsOf = ({ description }: Change): string => withoutPullRequest(firstLine(description));

/**
 * Whether a changelog entry describes the change: it has the commit's id, or its description makes up most of the
 * entry.
 */
function describes(entry: string, change: Change): boolean {
  const [words, text] = [wordsOf(change), entry.replace(/\(.*\)|\*\*.*?\*\*/g, '').trim()];
  return entry.includes(shortOid(change.source)) || (entry.includes(words) && words.length * 2 > text.length);
}

function withLaterChanges(
  context: ReleaseContext,
  changelog: Changelog,
  notes: string,
  { unseen, tags, section, changelogThen = '' }: Earlier,
  release: NextRelease,
): string {
  const outline = outlineOf(changelog);
  const released = releasedSections(outline);
  const generate = (changes: readonly Change[]): string => {
    const text = renderNotes(changes, outline.markup, learnStyle(outline, released));
    return restyle(text, outline, released, released[0]?.heading ?? { prefix: '## ' });
  };

  const standing = new Set(release.changes.map(wordsOf));
  const reverted = rowsOfRelease(context, release.package, release.version)
    .flatMap((row) => (row.outcome === 'reverted' ? row.changes : []))
    .filter((change) => !standing.has(wordsOf(change)));
  let kept = notes.replace(ENTRY, (entry) => (reverted.some((change) => describes(entry, change)) ? '' : entry));
  // The entry for a sibling follows that sibling's version, however it is worded.
  const updates = release.changes.filter(({ update }) => {
    const sibling = context.project.packages.find(({ name }) => name === update?.name);
    if (!update || !sibling) return false;
    const old = proposedVersion(sibling, tags)?.version.text;
    if (old === undefined) return true;
    const entry = `((?<![\\w/-])${escapeRegExp(update.name)}(?![\\w-]).*(?<![\\d.]))${escapeRegExp(old)}(?![\\w-]|\\.\\d)`;
    kept = kept.replace(new RegExp(entry), (_, lead: string) => lead + update.to);
    return old !== update.to && !kept.includes(update.to);
  });

  // If there are entries under Unreleased, they replace those generated from commits.
  const written = section === undefined ? writtenNotes(changelog) : undefined;
  const known = changelogThen.replaceAll('\r\n', '\n');
  const added = written?.replace(ENTRY, (entry) => (known.includes(entry.trimEnd()) ? '' : entry));
  const later = changesOf(unseen).filter(({ kind }) => kind !== 'commit' || written === undefined);
  const additions = [added ?? '', generate([...later, ...updates])].filter((text) => text.trim());
  if (additions.length === 0 && kept === notes) return notes;
  const order = pluck(partsOf(generate(release.changes), outline.markup), 'title');
  return inOrder(mergeNotes([kept, ...additions], outline.markup), kept, order, outline.markup);
}

function partsOf(notes: string, markup: Markup): { title: string; text: string }[] {
  const lines = linesOf(notes);
  const starts = [{ title: '', first: 0 }, ...markedHeadings(lines, markup)];
  return starts
    .map(({ title, first }, index) => ({
      title,
      text: notes.slice(lines[first]?.start, lines[starts[index + 1]?.first ?? lines.length]?.start).trimEnd(),
    }))
    .filter(({ text }) => text);
}

/** A subheading that `kept` lacked goes to its usual place, so that a break is not listed last. */
function inOrder(merged: string, kept: string, order: readonly string[], markup: Markup): string {
  const old = pluck(partsOf(kept, markup), 'title');
  const all = partsOf(merged, markup);
  const parts = all.filter(({ title }) => old.includes(title));
  for (const part of all.filter(({ title }) => !old.includes(title))) {
    const next = parts.findIndex(({ title }) => title !== '' && order.indexOf(title) > order.indexOf(part.title));
    parts.splice(part.title === '' ? 0 : next === -1 ? parts.length : next, 0, part);
  }
  return pluck(parts, 'text').join('\n\n');
}

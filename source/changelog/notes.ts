import type { Change } from '../history/changes';
import { groupBy } from '../support/collections';
import { shortOid } from '../support/text';

/** `plain` is for tag messages and hooks: Markdown's shape with nothing escaped. */
export type NotesMarkup = 'markdown' | 'plain';

const SECTIONS = [
  'Breaking changes',
  'Features',
  'Fixes',
  'Performance',
  'Reverts',
  'Changes',
  'Dependencies',
] as const;
type Section = (typeof SECTIONS)[number];
const SECTION_OF_TYPE: Record<string, Section | undefined> = {
  feat: 'Features',
  fix: 'Fixes',
  perf: 'Performance',
  revert: 'Reverts',
};

/** Undefined for a change that users need not hear of. */
function sectionOf({ breaking, type, level, kind, description }: Change): Section | undefined {
  if (description === '') return undefined;
  if (breaking) return 'Breaking changes';
  if (kind === 'dependency') return 'Dependencies';
  return SECTION_OF_TYPE[type ?? ''] ?? (type === undefined || level ? 'Changes' : undefined);
}

/** The changes worth telling, under their headings. */
export function groupChanges(changes: readonly Change[]): { title: string; changes: Change[] }[] {
  const groups = groupBy(changes, sectionOf);
  return SECTIONS.map((title) => ({ title, changes: groups.get(title) ?? [] })).filter(
    (group) => group.changes.length > 0,
  );
}

export function renderNotes(changes: readonly Change[], markup: NotesMarkup): string {
  return groupChanges(changes.filter(({ kind }) => kind !== 'changelog'))
    .map((group) => `### ${group.title}\n\n${group.changes.map((change) => `- ${entryOf(change, markup)}`).join('\n')}`)
    .join('\n\n');
}

function entryOf({ kind, scope, description, breaking, source }: Change, markup: NotesMarkup): string {
  // A change file's note was written as Markdown. A commit's subject was not.
  if (kind === 'change-file') return description.replace(/\n(?=.)/g, '\n  ');
  const text = `${scope ? `${scope}: ` : ''}${description}${breaking && breaking !== description ? `: ${breaking}` : ''}`;
  return (markup === 'markdown' ? escapeMarkdown(text) : text) + (kind === 'commit' ? ` (${shortOid(source)})` : '');
}

/** Keeps code spans, and makes the rest unable to become HTML, a link, emphasis or a block. */
function escapeMarkdown(text: string): string {
  return text
    .replace(
      /(?<!`)(`+)(?!`).+?(?<!`)\1(?!`)|[<\\*[`]|&(?=#?\w+;)|(?<![a-z0-9])_|_(?![a-z0-9])/gi,
      (match, ticks?: string) => (ticks ? match : match === '<' ? '&lt;' : match === '&' ? '&amp;' : `\\${match}`),
    )
    .replace(/^[#>+-]/, '\\$&');
}

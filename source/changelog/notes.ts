// From changes to notes: which are listed, and under which title.
import type { Change } from '../commits/change';
import { groupBy } from '../support/collections';
import { capitalized } from '../support/text';
import { wordsOf } from './entries';
import { printEntry } from './entry-form';
import type { Markup } from './headings';
import { DEFAULT_STYLE, type NotesStyle } from './notes-style';
import { printPeople } from './people';
import { isAboutRelease } from './precedents';
import { TOPIC_NAMES, topicOf, topicOfTitle, TOPICS, type Topic } from './topics';
import { printUpdates } from './update-form';

export interface NotesGroup {
  title: string;
  changes: Change[];
}

/** This many dependency updates, or more, are summed up in one line. */
const MIN_UPDATES_TO_FOLD = 3;

export function titleOfTopic(topic: Topic, { titles, otherTitles }: NotesStyle): string {
  return titles.find((title) => topicOfTitle(title) === topic) ?? otherTitles[topic] ?? TOPICS[topic].title;
}

/** Undefined for a change that is left out of the notes, such as a `chore:` commit. */
function titleOf(change: Change, style: NotesStyle): string | undefined {
  const { description, section, type, level, kind, scope, subject = '', usual, update } = change;
  if (description === '' || (section === false && !change.breaking)) return undefined;
  if (section && (!change.breaking || kind === 'fragment')) return section;
  if (update) {
    const form = style.updates?.(update.name);
    // Lerna says "Version bump only" of a release that only has updates.
    if (!form && style.emptyNote?.()?.includes('Version bump only')) return undefined;
    if (form?.title !== undefined && !style.isByLevel) return form.title;
  }
  const isAskedFor = change.isListed ?? (level !== undefined && !change.isGuess);
  if (usual && !isAskedFor && (!usual.isListed || isAboutRelease(subject))) return undefined;
  const isUpdate =
    type !== undefined &&
    !level &&
    /^deps/.test(scope ?? '') &&
    style.titles.some((title) => topicOfTitle(title) === 'deps');
  const isMarked =
    style.form.breakingMark &&
    !style.topics.has('breaking') &&
    TOPICS[topicOf({ ...change, breaking: undefined })].isInternal !== true;
  let topic = isUpdate ? 'deps' : topicOf(isMarked ? { ...change, breaking: undefined } : change);
  const hasTitle = (): boolean => style.titles.some((title) => topicOfTitle(title) === topic);
  if (usual?.title !== undefined && !style.isByLevel && (!isAskedFor || !hasTitle())) return usual.title;
  if (TOPICS[topic].isInternal) {
    if (!isAskedFor && !usual && (isAboutRelease(subject) || !style.topics.has(topic))) return undefined;
    if (!hasTitle() && !change.isListed) topic = 'change';
  } else if (topic === 'change' && type !== undefined && !level && !usual && !isAskedFor) return undefined;
  if (style.isByLevel) return `${capitalized(level ?? 'patch')} Changes`;
  // "Remove a stray space" removes no feature, so use "Removed" only if the file already has that title.
  return titleOfTopic(topic === 'removal' && !hasTitle() ? 'change' : topic, style);
}

/** The changes that belong in the notes, grouped by title. */
export function groupChanges(changes: readonly Change[], style = DEFAULT_STYLE): NotesGroup[] {
  const groups = groupBy(changes, (change) => titleOf(change, style));
  const unlisted = groups.get(undefined) ?? [];
  groups.delete(undefined);
  // Commits with no type cause a release even if all are internal. List them then, so that the notes are not empty.
  const [first, ...others] = unlisted.filter(
    ({ isGuess, level, section, description }) => isGuess && level && section !== false && description,
  );
  if (groups.size === 0 && first) groups.set(titleOfTopic('change', style), [first, ...others]);

  const all = [...groups].map(([title = '', own]) => ({ title, changes: own }));
  if (all.length < 2) return all;

  const order = [...style.titles];
  for (const [index, topic] of TOPIC_NAMES.entries()) {
    const title = titleOfTopic(topic, style);
    const next = order.findIndex((other) => TOPIC_NAMES.indexOf(topicOfTitle(other) ?? 'breaking') > index);
    if (!order.includes(title)) order.splice(next === -1 ? order.length : next, 0, title);
  }
  if (style.isByLevel) order.unshift('Major Changes', 'Minor Changes', 'Patch Changes');
  // News fragments come in their tool's order.
  const rankOf = ({ title, changes: [change] }: NotesGroup): number =>
    change?.kind === 'fragment' ? -1 : order.includes(title) ? order.indexOf(title) : order.length;
  return all.sort((a, b) => rankOf(a) - rankOf(b));
}

/** With `###` titles and `-` bullets. `plain` is for tag messages and hooks: Markdown's shape with nothing escaped. */
export function renderNotes(changes: readonly Change[], markup: Markup, style = DEFAULT_STYLE): string {
  const entries = renderEntries(changes, markup, style);
  if (entries === '') return style.emptyNote?.() ?? '';
  return [entries, style.people && printPeople(changes, style.people, markup)].filter(Boolean).join('\n\n');
}

/** Only the entries, with no list of people and no "nothing changed" line. For adding to handwritten notes. */
export function renderEntries(changes: readonly Change[], markup: Markup, style: NotesStyle): string {
  const listable = folded(
    changes.filter(({ kind }) => kind !== 'changelog' && kind !== 'manifest'),
    style,
  );
  const parts = groupBy(style.tellsBreaksApart ? listable.flatMap(withBreakApart) : listable, ({ part }) => part);
  return [...parts]
    .sort(([a], [b]) => Number(a !== undefined) - Number(b !== undefined))
    .map(([part, own]) =>
      part === undefined
        ? renderGroups(own, markup, style, '###')
        : `### ${part}\n\n${renderGroups(own, markup, style, '####')}`,
    )
    .filter(Boolean)
    .join('\n\n');
}

function renderGroups(changes: readonly Change[], markup: Markup, style: NotesStyle, marks: string): string {
  const groups = groupChanges(changes, style);
  // A flat list still gets the titles that somebody chose.
  const isUntitled = ({ changes: own }: NotesGroup): boolean =>
    own.every(({ section, kind }) => (kind === 'fragment' ? section === undefined : style.isFlat && !section));
  const listOf = (own: readonly Change[]): string => {
    const updateForm = own.map(({ update }) => update && style.updates?.(update.name)).find(Boolean);
    const entries = own
      .filter(({ update }) => !updateForm || !update)
      .map((change) => {
        const isUnmarked =
          style.isFlat &&
          change.breaking &&
          change.kind === 'commit' &&
          !style.form.isWholeSubject &&
          !style.form.breakingMark;
        const marked = isUnmarked
          ? {
              ...change,
              description: `Breaking: ${change.description}`,
              breaking: change.breaking === change.description ? undefined : change.breaking,
            }
          : change;
        return `- ${printEntry(marked, style.form, markup)}`;
      });
    if (style.isSorted) entries.sort((a, b) => (wordsOf(a) < wordsOf(b) ? -1 : 1));
    return [...entries, ...(updateForm ? printUpdates(own, updateForm) : []).map((entry) => `- ${entry}`)].join('\n');
  };
  return [
    listOf(groups.filter(isUntitled).flatMap((group) => group.changes)),
    ...groups
      .filter((group) => !isUntitled(group))
      .map((group) => `${marks} ${group.title}\n\n${listOf(group.changes)}`),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function folded(changes: readonly Change[], style: NotesStyle): readonly Change[] {
  const updates = new Set(
    changes.filter(
      ({ category, section, breaking, usual, rewordedFrom }) =>
        category === 'deps' && section === undefined && !breaking && !usual && !rewordedFrom,
    ),
  );
  if (updates.size < MIN_UPDATES_TO_FOLD || style.topics.has('deps')) return changes;
  const description = `Update dependencies (${updates.size} commits)`;
  return [...changes.filter((change) => !updates.has(change)), { source: '', kind: 'dependency', description }];
}

/** Splits a breaking commit into two entries: what it breaks, with no references, and the commit under its type. */
function withBreakApart(change: Change): Change[] {
  const { breaking, scope, kind } = change;
  if (!breaking || kind !== 'commit') return [change];
  return [
    { source: change.source, kind: 'break', scope, description: breaking, breaking },
    { ...change, breaking: undefined },
  ];
}

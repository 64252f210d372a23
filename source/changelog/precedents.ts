// Finds the commit that each earlier entry was made from. That shows what the file alone cannot: which commits were
// left out, which title a type goes under, and whose `@name` an author has.
import type { Change } from '../commits/change';
import { isBot, withoutPullRequest } from '../commits/message';
import { isReleaseChore } from '../commits/release-subject';
import { groupBy, memoized, pluck } from '../support/collections';
import { ANY, habitOf } from '../support/habit';
import { firstLine } from '../support/text';
import { groupsIn, isPeopleTitle, wholeEntry, wordsOf } from './entries';
import { releasedSections } from './imitate';
import { learnStyle } from './notes-style';
import { outlineOf, sectionOf, type Changelog, type Outline, type Section } from './outline';
import { authorOf, splitReferences, valuesIn } from './references';
import { withoutTicketList } from './ticket-form';
import { topicOf, topicOfTitle, TOPICS } from './topics';
import { updateFormOf } from './update-form';

/** A change of an earlier release, with its entry if it got one. */
interface Precedent {
  change: Change;
  entry?: TracedEntry;
  /** Its section was generated from commits, so a missing entry means that the change was left out on purpose. */
  isGenerated: boolean;
}

interface TracedEntry {
  text: string;
  title?: string;
  words: string;
  commits: string[];
  pulls: string[];
  handles: string[];
}

export const PRECEDENT_RELEASES = 10;
/** A section counts as generated if more than this share of its entries match a commit. */
const TRACED_SHARE = 0.7;
/** Maintainers who pick by hand list some changes of a kind and not others. Only a clear rule is followed. */
const LISTED = { latest: 10, share: 0.8 };
/** Hiding a change needs stronger evidence: no similar change was listed. */
const HIDDEN = { latest: 30, share: 0.99 };

/** Whether earlier releases could change how these changes are listed. If not, their commits need not be read. */
export function needsPrecedents(file: Changelog, changes: readonly Change[]): boolean {
  const listable = changes.filter(
    ({ kind, section }) => (kind === 'commit' || kind === 'change-file') && section !== false,
  );
  if (listable.length === 0 || changes.some(({ kind }) => kind === 'changelog')) return false;
  const outline = outlineOf(file);
  const released = releasedSections(outline);
  if (released.length === 0) return false;
  const { form, titles, topics, isFlat, isByLevel, people } = learnStyle(outline, released);
  const namesHandles = form.fields.includes('handle') || people?.template.includes('{handle');
  const hasOtherTitles = titles.some(
    (title) => !isPeopleTitle(title) && (topicOfTitle(title) ?? 'change') === 'change',
  );
  return listable.some((change) => {
    const topic = topicOf(change);
    const isUndecided = topics.has(topic)
      ? TOPICS[topic].isInternal === true || topic === 'deps'
      : (isFlat === true && !change.level) || (hasOtherTitles && (!isByLevel || !change.level));
    return (
      (change.kind === 'commit' && (change.isGuess === true || isUndecided)) ||
      (namesHandles === true && authorOf(change).handle === undefined) ||
      (form.tickets.closed !== undefined && change.tickets?.some(({ isClosed }) => !isClosed) === true)
    );
  });
}

/**
 * Returns a function that adds to a change how similar ones were listed. `past` are the stable releases, newest first.
 */
export function precedentsIn(
  file: Changelog,
  past: readonly { version: string; changes: readonly Change[] }[],
): (change: Change) => Change {
  const outline = outlineOf(file);
  const sections = past.map(({ version }) => sectionOf(outline, version));
  const all = past.slice(0, PRECEDENT_RELEASES).flatMap(({ changes }, index) => {
    const section = sections[index];
    return section ? traced(outline, withPrereleases(outline, section), changes) : [];
  });
  const comparable = all.filter(
    ({ isGenerated, change: { kind, breaking, section, isSquashed, subject = '' } }) =>
      isGenerated && kind === 'commit' && !breaking && section === undefined && !isSquashed && !isAboutRelease(subject),
  );
  const byKind = [0, 1].map((level) => groupBy(comparable, ({ change }) => kindsOf(change)[level]));
  const byAuthor = groupBy(all, ({ change }) => authorOf(change).name);
  // conventional-changelog says "closes" of every issue that a commit names.
  const closesMentions = habitOf(all, ({ change, entry }) => {
    const mention = change.tickets?.find(
      ({ id, isClosed }) => !isClosed && !change.subject?.includes(id) && id.startsWith('#'),
    );
    return entry && mention && new RegExp(`, closes .*${mention.id}\\b`).test(entry.text);
  })?.value;

  const usualFor = (change: Change): Change['usual'] => {
    const [narrow = [], wide = []] = kindsOf(change).map((kind, level) => byKind[level]?.get(kind));
    const alike = narrow.length > 1 ? narrow : wide;
    const times = change.type ? 1 : 2;
    const hasEntry = ({ entry }: Precedent): boolean => entry !== undefined;
    if (habitOf(alike, hasEntry, { ...HIDDEN, times })?.value === false) return { isListed: false };
    // Commits with no type share a title only if they read alike.
    const title = habitOf(change.type ? alike : narrow, ({ entry }) => entry?.title, { times: 1 })?.value;
    return habitOf(alike, hasEntry, { ...LISTED, times })?.value ? { isListed: true, title } : undefined;
  };
  return (change) => {
    const ofAuthor = byAuthor.get(authorOf(change).name) ?? [];
    const handle = habitOf(ofAuthor, ({ entry }) => (entry?.handles.length === 1 ? entry.handles[0] : undefined), {
      times: ANY.times,
    });
    return {
      ...change,
      usual: change.kind === 'commit' && !change.breaking ? usualFor(change) : undefined,
      handle: change.author === undefined ? undefined : handle?.value,
      tickets: closesMentions ? change.tickets?.map((ticket) => ({ ...ticket, isClosed: true })) : change.tickets,
    };
  };
}

/** Such as "chore: release 2.0.0", which tools treat unlike other chores. */
export function isAboutRelease(subject: string): boolean {
  return (
    isReleaseChore(subject) ||
    (/^(chore|release)\b/.test(subject) && /\brelease\b/.test(subject) && /\d\.\d/.test(subject))
  );
}

/**
 * The keys for finding similar changes: with the scope and category, then by type alone. Dependency updates are kept
 * apart in both.
 */
function kindsOf({ type = '', scope = '', category, author }: Change): [narrow: string, wide: string] {
  const isUpdate = /^deps/.test(scope) || category === 'deps' || isBot(author);
  return [[type, scope, category, isUpdate].join('\0'), [type, type && isUpdate].join('\0')];
}

/** A section and those of its pre-releases. Some tools do not repeat the entries of 1.5.0-rc.1 under 1.5.0. */
function withPrereleases({ sections }: Outline, section: Section): Section[] {
  const older = sections.slice(sections.indexOf(section) + 1);
  const stable = older.findIndex(({ version }) => /^[\d.]+$/.test(version?.text ?? ''));
  return [section, ...older.slice(0, stable === -1 ? undefined : stable)];
}

function traced(outline: Outline, sections: readonly Section[], changes: readonly Change[]): Precedent[] {
  const entries = sections
    .flatMap((section) => groupsIn(outline, section))
    .filter(({ title = '' }) => !isPeopleTitle(title) && topicOfTitle(title) !== 'breaking')
    .flatMap(({ title, entries: own }) =>
      own
        .filter((entry) => !updateFormOf(wholeEntry(outline, entry))?.head)
        .map(({ text }): TracedEntry => {
          const { lead, tail, text: words } = splitReferences(withoutTicketList(text));
          const handles = `${lead}${tail}`.includes('{handle') ? valuesIn(text.replace(words, ' '), 'handle') : [];
          return {
            text,
            title,
            words: wordsOf(text),
            commits: valuesIn(text, 'commit'),
            pulls: valuesIn(text, 'pull'),
            handles,
          };
        }),
    );
  const wordsOfChange = memoized(({ description }: Change) =>
    wordsOf(withoutPullRequest(firstLine(description))).slice(0, 40),
  );
  const matches = (entry: TracedEntry, change: Change): boolean => {
    const words = wordsOfChange(change);
    if (entry.commits.some((id) => (change.commit ?? change.source).startsWith(id))) return true;
    if (entry.commits.length === 0 && entry.pulls.includes(change.pullRequest ?? '')) return true;
    // Match by text too, since a rebase changes commit ids. A short text must match in full: any entry may contain it.
    return words.length > 10 ? entry.words.includes(words) : words !== '' && entry.words.trim() === words;
  };
  const found = changes.map((change) => ({ change, entry: entries.find((entry) => matches(entry, change)) }));
  const isGenerated = new Set(pluck(found, 'entry').filter(Boolean)).size > entries.length * TRACED_SHARE;
  return found.map((precedent) => ({ ...precedent, isGenerated }));
}

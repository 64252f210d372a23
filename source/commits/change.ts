import { CommitParser } from 'conventional-commits-parser';
import type { Commit } from '../git/types';
import { isDefined, memoized, once, unique, uniqueBy } from '../support/collections';
import { firstLine, shortOid } from '../support/text';
import { highestLevel, type Level } from '../version/scheme';
import { categoryOf, type Category } from './categories';
import { ruleFinder, type ChangeRules } from './change-rules';
import { parseHeader } from './header';
import { isMerge, mergedBranches } from './merges';
import { isBot, messageOf, withoutPullRequest } from './message';
import { isReleaseChore } from './release-subject';
import { withoutReverted } from './reverts';

/** One thing that a release brings. */
export interface Change {
  /** The commit's id, or the path of the change file, news fragment or changelog. */
  source: string;
  kind: 'commit' | 'change-file' | 'fragment' | 'changelog' | 'dependency';
  /** A conventional type, such as `feat`. */
  type?: string;
  /** What a commit with no type seems to be. */
  category?: Category;
  scope?: string;
  description: string;
  /** The commit's whole subject, type and emoji included. */
  subject?: string;
  /** What breaks, if anything does. */
  breaking?: string;
  /** The bump that it calls for. */
  level?: Level;
  /** The level was given explicitly, as in `[bump: major]`, so it is not lowered before 1.0.0. */
  isExplicit?: boolean;
  /** The level is only the default for a commit with no type, so evidence may replace it. */
  isGuess?: boolean;
  /** The version that it asks for by name. */
  version?: string;
  /** Why it calls for that level or version, if its type does not say. */
  reason?: string;
  /** Its heading in the notes, if the config, a news fragment or the user chose one. False leaves it out. */
  section?: string | false;
  /** A heading above its section, as towncrier's sections and changie's components are. */
  part?: string;
  /** For a change file, the commit that added it. */
  commit?: string;
  /** It went out with a pre-release of this version. */
  isPrereleased?: boolean;
  /** As `Name <address>`. */
  author?: string;
  /** The number of the pull request that it came with. */
  pullRequest?: string;
  /** The numbers of the issues that its body names. */
  issues?: string[];
}

type FindRule = ReturnType<typeof ruleFinder>;

const TYPE_LEVELS = new Map<string | undefined, Level>([
  ['feat', 'minor'],
  ['fix', 'patch'],
  ['perf', 'patch'],
  ['revert', 'patch'],
]);
// `bump:minor` may touch other text, as after a `\n` that the shell left as it was. "speedbump: major rework" is no hint.
const HINT = /(?:\\n)?\[?(?:\bbump: ?|bump:)(major|minor|patch)\b\]?/gi;
const RELEASE_AS = /^Release-As: *v?(\S+) *$/im;
const TRAILER = /\n(?:\s*\n|[A-Z]\w*(?:-\w+)+: |(?:Closes|Fixes|Resolves|Refs):? #)/;
/** One commit may tell of more changes, each in a paragraph that starts like a subject. */
const FURTHER_CHANGE = /(?<=^|\n\n)(?=(?:feat|fix|perf)(?:\([^)\n]*\))?!?: )/;

const parser = once(
  () =>
    new CommitParser({
      // The parser's own match ignores case and needs no colon, which would make "breaking changes are…" a major release.
      notesPattern: () => /^(BREAKING[ -]CHANGES?):\s*(.*)/,
      issuePrefixes: [],
      referenceActions: [],
    }),
);

/** Each commit is read once, however many ranges and packages it is part of. */
const readerFor = memoized((rules: ChangeRules) => {
  const defaultLevel = rules.defaultBump === 'none' ? undefined : (rules.defaultBump ?? 'patch');
  const findRule = ruleFinder(rules);
  return memoized((commit: Commit) => changesIn(commit, defaultLevel, findRule));
});

/** The changes that commits (newest first) bring. */
export function changesOf(commits: readonly Commit[], rules: ChangeRules): Change[] {
  const read = readerFor(rules);
  const branches = mergedBranches(commits);
  const pullRequests = new Map(
    [...branches].flatMap(([merge, branch]) => branch.map((commit) => [commit, messageOf(merge).pullRequest] as const)),
  );
  const unreverted = withoutReverted(commits, branches);
  // Merges come last, so that an entry that a merge only repeats is credited to the original commit.
  const changes = [...unreverted.filter((commit) => !isMerge(commit)), ...unreverted.filter(isMerge)].flatMap(
    (commit) =>
      read(commit).map((change) => ({
        ...change,
        pullRequest: messageOf(commit).pullRequest ?? pullRequests.get(commit),
      })),
  );
  return uniqueBy(changes, ({ type, scope, description, level, version }) =>
    [type, scope, withoutPullRequest(description), level, version].join('\0'),
  );
}

function changesIn(commit: Commit, defaultLevel: Level | undefined, findRule: FindRule): Change[] {
  const { subject, body } = messageOf(commit);
  const hints = [...`${firstLine(commit.message)}\n${subject}\n${body}`.matchAll(HINT)];
  const hint = highestLevel(hints.map(([, level = '']) => level.toLowerCase() as Level));
  const version = RELEASE_AS.exec(body)?.[1];
  const [ownBody = '', ...further] = `\n\n${body}`.split(FURTHER_CHANGE);
  const outer = readChange(commit, subject, ownBody, findRule);
  // A squash lists its commits as bullets, and a merge may list them bare.
  const listed = outer.isGuess ? [...ownBody.matchAll(isMerge(commit) ? /^(\S.*)/gm : /^[ \t]*[*-] +(\S.*)/gm)] : [];
  const inner = [...listed.map(([, line = '']) => line), ...further]
    .map((text) => readChange(commit, firstLine(text), text.slice(firstLine(text).length), findRule))
    .filter(({ type }) => type);
  // Bullets such as "* docs: typo" do not stand for a squash whose subject tells of something else.
  const isTold = inner.some(({ level }) => level) || (isMerge(commit) && !hint && !version);
  const changes = outer.isGuess
    ? [...inner, ...(isTold ? [] : [{ ...outer, level: defaultLevel }])]
    : [outer, ...inner];
  return changes.map((change, index) => {
    if (index > 0) return change;
    const reason = version && `commit ${shortOid(commit.oid)} says Release-As: ${version}`;
    return { ...(hint ? hinted(change, hint) : change), ...(version && { version, reason }) };
  });
}

/** A hint such as `[bump: minor]` can only raise a typed commit's level. Without a type, it replaces the default. */
function hinted(change: Change, hint: Level): Change {
  const level = change.isGuess ? hint : highestLevel([change.level, hint]);
  return { ...change, level, isExplicit: level === hint, isGuess: false };
}

function readChange({ oid, author, files }: Commit, line: string, body: string, findRule: FindRule): Change {
  const subject = oneLine(line.replace(HINT, ''));
  const header = parseHeader(subject);
  const types = [header.written, header.type].filter(isDefined);
  const rule = findRule({ subject, types, scope: header.scope });
  const written = header.type ?? (rule?.isByType || header.written === 'deps' ? header.written : undefined);
  const type = written ?? (subject.startsWith('Revert "') ? 'revert' : isReleaseChore(subject) ? 'chore' : undefined);
  const isParsed = written !== undefined || header.isBreaking;
  const description = isParsed ? header.description : subject;
  const notes = body.includes('BREAKING') ? parser().parse(`subject\n\n${body}`).notes : [];
  const breaks = unique(notes.map(({ text }) => oneLine(text.split(TRAILER)[0] ?? '') || description));
  const breaking = breaks.join('; ') || (header.isBreaking ? description : undefined);
  const level = rule?.bump === 'none' ? undefined : (rule?.bump ?? TYPE_LEVELS.get(type));
  const category = type ? undefined : categoryOf(subject, files);
  return {
    source: oid,
    kind: 'commit',
    type,
    category: category ?? (!type && isBot(author) ? 'chore' : undefined),
    scope: isParsed ? header.scope : undefined,
    description,
    subject,
    breaking,
    level: breaking ? 'major' : level,
    isExplicit: !breaking && rule?.bump !== undefined,
    // A type that is not a conventional one, such as `deps`, has the default too.
    isGuess: !breaking && rule?.bump === undefined && (type === undefined || (type === written && !header.type)),
    section: rule?.section,
    author,
    issues: unique([...body.matchAll(/(?<![\w/&])#(\d+)\b/g)].map(([, number = '']) => number)),
  };
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** A commit that a change file or a news fragment stands for. It is not listed, and only a type of its own still counts. */
export function toldElsewhere(change: Change): Change {
  return {
    ...change,
    section: false,
    breaking: undefined,
    level: change.isGuess ? undefined : change.level,
    isGuess: false,
  };
}

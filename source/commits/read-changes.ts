// Reads the changes that one commit's message describes.
import { CommitParser } from 'conventional-commits-parser';
import type { Commit } from '../git/types';
import { isDefined, memoized, once, unique } from '../support/collections';
import { firstLine, shortOid } from '../support/text';
import { highestLevel, type Level } from '../version/scheme';
import { categoryOf } from './categories';
import type { Change } from './change';
import { ruleFinder, type ChangeRules } from './change-rules';
import { parseHeader } from './header';
import { isMerge } from './merges';
import { isBot, messageOf } from './message';
import { isReleaseChore } from './release-subject';
import { ticketsIn } from './tickets';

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
const TYPED = String.raw`(?:feat|fix|perf|revert|deps|docs|style|refactor|test|build|ci|chore)(?:\([^)\n]*\))?!?: `;
/** A commit's body may list more changes, each in a paragraph that starts like a subject. */
const FURTHER_CHANGE = {
  auto: /(?<=^|\n\n)(?=(?:feat|fix|perf)(?:\([^)\n]*\))?!?: )/,
  paragraphs: new RegExp(String.raw`(?=${TYPED})(?<=\n\n|\n${TYPED}.*\n)`),
  all: new RegExp(String.raw`(?<=\n)[ \t]*(?:[*-] +)?(?=${TYPED})`),
  none: /(?!)/,
};
/** release-please's markers: for text that replaces the commit's message, and for a separate entry inside it. */
const OVERRIDE = /^BEGIN_COMMIT_OVERRIDE\s+([^]*?)\s*END_COMMIT_OVERRIDE/m;
const NESTED = /^(BEGIN|END)_NESTED_COMMIT$/gm;

const parser = once(
  () =>
    new CommitParser({
      // The parser's own match ignores case and needs no colon, which would make "breaking changes are…" a major release.
      notesPattern: () => /^(BREAKING[ -]CHANGES?)[:：]\s*(.*)/,
      issuePrefixes: [],
      referenceActions: [],
    }),
);

/** Each commit is read once, however many ranges and packages it is part of. */
export const changeReader = memoized((rules: ChangeRules): ((commit: Commit) => Change[]) => {
  const findRule = ruleFinder(rules);
  return memoized((commit: Commit) => changesIn(commit, rules, findRule));
});

function wordsOf(commit: Commit, { bodyEntries }: ChangeRules): { subject: string; body: string } {
  const { subject, body } = messageOf(commit);
  if (bodyEntries !== 'paragraphs') return { subject, body };
  const text = (OVERRIDE.exec(body)?.[1] ?? `${subject}\n${body}`).replace(NESTED, '');
  return { subject: firstLine(text), body: text.slice(firstLine(text).length).trim() };
}

function changesIn(commit: Commit, rules: ChangeRules, findRule: FindRule): Change[] {
  const { defaultBump, defaultSection, bodyEntries = 'auto' } = rules;
  const { subject, body } = wordsOf(commit, rules);
  const hints = [...`${firstLine(commit.message)}\n${subject}\n${body}`.matchAll(HINT)];
  const hint = highestLevel(hints.map(([, level = '']) => level.toLowerCase() as Level));
  const version = RELEASE_AS.exec(body)?.[1];
  const [ownBody = '', ...further] = `\n\n${body}`.split(FURTHER_CHANGE[bodyEntries]);
  const outer = readChange(commit, subject, ownBody, findRule);
  const inBody = (text: string): Change => {
    const change = readChange(commit, firstLine(text), text.slice(firstLine(text).length), findRule);
    return {
      ...change,
      basis: `its body has "${change.subject}"${change.breaking && change.breaking !== change.description ? `, and ${change.basis}` : ''}`,
    };
  };
  // A squash lists its commits as bullets, and a merge may list them bare.
  const listed =
    outer.isGuess && bodyEntries === 'auto'
      ? [...ownBody.matchAll(isMerge(commit) ? /^(\S.*)/gm : /^[ \t]*[*-] +(\S.*)/gm)]
      : [];
  const inner = [
    ...listed.map(([, line = '']) => ({ ...inBody(line), isSquashed: !isMerge(commit) })),
    ...further.map(inBody),
  ].filter(({ type }) => type);
  // Bullets such as "* docs: typo" cause no release, so the squash's own subject still counts.
  const isCoveredByBody = inner.some(({ level }) => level) || (isMerge(commit) && !hint && !version);
  const guessed: Change = {
    ...outer,
    level: defaultBump === 'none' ? undefined : (defaultBump ?? 'patch'),
    basis: `it has no conventional type${defaultBump ? `, and "defaultBump" is ${defaultBump}` : ', so a patch is assumed'}`,
  };
  const changes = outer.isGuess ? [...inner, ...(isCoveredByBody ? [] : [guessed])] : [outer, ...inner];
  return changes.map((read, index) => {
    const takesDefaultSection = read.section === undefined && !read.isListed && (read.isGuess || !read.level);
    const change = takesDefaultSection ? { ...read, section: defaultSection } : read;
    if (index > 0) return change;
    const reason = version && `commit ${shortOid(commit.oid)} says Release-As: ${version}`;
    return { ...(hint ? hinted(read, hint) : change), ...(version && { version, reason }) };
  });
}

/** A hint such as `[bump: minor]` can only raise a typed commit's level. Without a type, it replaces the default. */
function hinted(change: Change, hint: Level): Change {
  const level = change.isGuess ? hint : highestLevel([change.level, hint]);
  const basis = level === hint ? `it says "bump: ${hint}"` : change.basis;
  return { ...change, level, basis, isExplicit: level === hint, isHinted: true, isGuess: false };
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
    basis: breaks[0]
      ? `its body says "BREAKING CHANGE: ${breaks[0]}"`
      : breaking
        ? 'its subject marks it as breaking'
        : rule?.bump
          ? `"changeTypes" gives it the bump ${rule.bump}`
          : type === 'chore' && !written
            ? 'it only makes or prepares a release'
            : `its type is ${type}`,
    isExplicit: !breaking && rule?.bump !== undefined,
    // A type that is not a conventional one, such as `deps`, has the default too.
    isGuess: !breaking && rule?.bump === undefined && (type === undefined || (type === written && !header.type)),
    section: rule?.section === true ? undefined : rule?.section,
    isListed: rule?.section === true || undefined,
    author,
    tickets: ticketsIn(`${subject}\n${body}`),
  };
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

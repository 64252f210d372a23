// What a commit with no type seems to be, by its words and by the paths that it touches.
import { internalKindOf } from '../support/path-kind';
import { LETTERS } from '../support/text';
import type { Level } from '../version/scheme';

/** A conventional type, or `deps` for an update of dependencies, or `removal`. */
export type Category = 'feat' | 'fix' | 'perf' | 'removal' | 'deps' | 'docs' | 'test' | 'ci' | 'refactor' | 'chore';

const DEPENDENCY_UPDATE =
  /^\w+\(deps(-dev)?\)|\b(bump|update|upgrade)[sd]? (\S+ (requirement )?from \S+ to |(\S+ ){1,3}to v?\d+(\.|\b(?! \w))|the \S+ group|(all |dev |\S+ )?(dependenc(y|ies)|deps)\b)|\block ?file maintenance|pre-commit autoupdate/i;

/** The first that matches decides. Each is tried on the subject without a prefix such as `parser:` or `[ui]`. */
const WORDINGS: [Category, RegExp][] = [
  [
    'chore',
    /^(wip|fixup!|squash!|initial commit$|(address|apply)\w* .*(review|suggestion|comment|feedback)|(fix(e[ds])? )?(lint(ing)?|formatting|typos?)\W*$)/i,
  ],
  [
    'docs',
    /^(update|edit|improve|fix|add|create|tweak)\w* (the |a |an )?(typos? in (the )?)?(readme|change ?log|changes|docs?|documentation|release notes|contributing|badges?)(\.\w+)?\W*$/i,
  ],
  [
    'fix',
    /^(fix(e[ds]|ing)?|bug ?fix|hotfix|correct(s|ed)?|resolve[ds]?|repair(s|ed)?|prevent(s|ed)?|avoid(s|ed)?|don'?t|do not|ensure[ds]?|handle[ds]?)\b/i,
  ],
  [
    'feat',
    /^(add(s|ed|ing)?|implement(s|ed|ing)?|introduce[ds]?|support(s|ed)?|allow(s|ed)?|expose[ds]?|new|feat(ure)?)\b(?! .*\b(tests?|missing|comments?|typos?)\b)/i,
  ],
  ['removal', /^(remove[ds]?|drop(s|ped)?)\b/i],
  ['perf', /^(speed(s|ed)? up|optimi[sz]e[ds]?)\b/i],
];

const PREFIXES = new RegExp(String.raw`^([^${LETTERS}]*(\[[^\]]*\]|[\w./()-]+:|[A-Z]+-\d+) +)*[^${LETTERS}]*`);

const BREAKS =
  /(?<!non-|non |no |not |not a |without )\b(breaking( changes?\b|:|\])|backwards?[- ]incompatible)|^(drop|remove)\w* (\S+ ){0,3}support\b|^remove\w* (the |all )?deprecated\b/i;

export function isDependencyUpdate(subject: string): boolean {
  return DEPENDENCY_UPDATE.test(subject);
}

/** Paths beat words: "Add Node 22" in a workflow file is no feature. `paths` is empty if they were not read. */
export function categoryOf(subject: string, paths: readonly string[]): Category | undefined {
  const internal = internalKindOf(paths);
  if (internal) return internal;
  if (isDependencyUpdate(subject)) return 'deps';
  const words = subject.replace(PREFIXES, '');
  const labelled = /^\W*(\w+)[:\]]/.exec(subject)?.[1] ?? '';
  return (WORDINGS.find(([, pattern]) => pattern.test(labelled)) ??
    WORDINGS.find(([, pattern]) => pattern.test(words)))?.[0];
}

/** "Drop support for Python 3.8" may break users, but only its author knows. */
export function soundsBreaking(subject: string): boolean {
  return BREAKS.test(subject);
}

/** The bump that a heading of notes or a fragment's type calls for: "Removed" is major, "Added" minor. */
export function levelOfTitle(title: string): Level | undefined {
  if (/^\W*(breaking|removed|removals|major|(backwards?\W)?incompatible)/i.test(title)) return 'major';
  // towncrier's "removal" is for deprecations too.
  return /^\W*(added|additions|new\b|feat(ures?)?\b|enhancements?|deprecat|removal$|minor( changes|$))/i.test(title)
    ? 'minor'
    : undefined;
}

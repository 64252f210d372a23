// A package's ledger as the wizard lists it, and the corrections that can be made there.
import { rowsFor } from '../changes/ledger';
import type { Row } from '../changes/row';
import { overrider } from '../changes/overrides';
import type { Change } from '../commits/change';
import { changeReader } from '../commits/read-changes';
import type { Commit } from '../git/types';
import type { Choices, ReleaseContext } from '../plan/context';
import { historyOf } from '../plan/next-version';
import type { Package } from '../project/project';
import { pluck, unique, uniqueBy } from '../support/collections';
import { highestLevel, type Level } from '../version/scheme';
import { recommendedChoice } from './bump-choices';
import { withKey, withRemembered } from './choices';

export type LedgerRow = Row;

/** What ← and → step through. */
const CLASSES = [undefined, 'patch', 'minor', 'major'] as const;
const TYPES = { patch: 'fix', minor: 'feat', major: 'feat' };
const ID_LENGTH = 12;

/** Sorted by bump, highest first, then the changes that do not count. `order` keeps rows where they were. */
export function ledgerRows(context: ReleaseContext, pkg: Package, order?: ReadonlyMap<string, number>): LedgerRow[] {
  const history = historyOf(context, pkg);
  const version = pkg.scheme.parse(recommendedChoice(context, pkg).version ?? '');
  const own = version ? rowsFor(history, version) : history.rows;
  const rankOf = (row: Row): number => {
    const { outcome, bump, changes } = row;
    if (order) return order.get(idOfRow(row)) ?? order.size;
    if (outcome !== 'counted') return outcome === 'no-bump' ? 1 : 2;
    return changes.some((change) => change.version) ? -CLASSES.length : -CLASSES.indexOf(bump);
  };
  return uniqueBy([...own, ...context.histories.unowned], idOfRow).sort((a, b) => rankOf(a) - rankOf(b));
}

export const idOfRow = ({ source, subject, commit }: Row): string => (commit ? source : `${source} ${subject}`);

/** The commit's key in `commitOverrides`: the one that the config has for it, if it has one. */
export function overrideId({ project }: ReleaseContext, { oid }: Commit): string {
  const known = Object.keys(project.config.commitOverrides ?? {}).findLast((id) => oid.startsWith(id.toLowerCase()));
  return known ?? oid.slice(0, ID_LENGTH);
}

/** A commit that has shipped or was reverted stays out, whatever it is read as. */
export const isCorrectable = ({ commit, outcome }: Row): boolean =>
  commit !== undefined && outcome !== 'shipped' && outcome !== 'reverted';

/** The message that the commit is read as, or false if it is left out. */
export function messageAsRead({ project }: ReleaseContext, choices: Choices, commit: Commit): string | false {
  const read = overrider({ ...project.config.commitOverrides, ...choices.commitOverrides })(commit);
  return read && read.message;
}

/** Sets the message that a commit is read as. Undefined, or the message that it has anyway, removes the correction. */
export function withCorrection(
  context: ReleaseContext,
  choices: Choices,
  commit: Commit,
  message: string | false | undefined,
): Partial<Choices> {
  const id = overrideId(context, commit);
  const usual = messageAsRead(context, { ...choices, commitOverrides: {} }, commit);
  const isUsual = message === undefined || (message && message.trim()) === (usual && usual.trim());
  return {
    ...(isUsual && withRemembered(choices, { kind: 'commit', id }, false)),
    commitOverrides: withKey(choices.commitOverrides, id, isUsual ? undefined : message),
  };
}

/** A message that raises or lowers the commit's bump by one level. Undefined if there is no such level. */
export function reclassified(
  context: ReleaseContext,
  choices: Choices,
  { commit, bump }: Row,
  direction: 1 | -1,
): string | undefined {
  const at = CLASSES.indexOf(bump) + direction;
  if (!commit || at < 0 || at >= CLASSES.length) return undefined;
  const level = CLASSES[at];
  const message = messageAsRead(context, { ...choices, commitOverrides: {} }, commit) || commit.message;
  const changes = changeReader(context.project.config)({ ...commit, message });
  const usual = highestLevel(pluck(changes, 'level'));
  if (usual === level && changes.length > 0 && !changes.some(({ isGuess }) => isGuess)) return message;

  // A squashed commit keeps its other entries, each capped at the new level.
  const main = changes.find((change) => change.level === usual);
  const others = changes.filter((change) => level && change !== main && change.level);
  const lowered = ({ level: own }: Change): Level => (own === 'patch' || level === 'patch' ? 'patch' : 'minor');
  // Keep the ticket references. Those in a subject are kept with it.
  const tickets = unique(
    changes.flatMap(({ tickets: own = [], subject = '' }) =>
      own.flatMap(({ id, isClosed }) => (subject.includes(id) ? [] : `${isClosed ? 'Closes' : 'Refs'} ${id}`)),
    ),
  );
  return [
    subjectOf(main ?? { description: commit.message.split('\n', 1)[0] ?? '' }, level),
    ...others.map((change) => subjectOf(change, lowered(change))),
    ...(tickets.length > 0 ? [tickets.join('\n')] : []),
  ].join('\n\n');
}

function subjectOf({ type, scope, description }: Partial<Change>, level: Level | undefined): string {
  const written = level === 'major' && type === 'fix' ? type : level ? TYPES[level] : 'chore';
  return `${written}${scope ? `(${scope})` : ''}${level === 'major' ? '!' : ''}: ${description}`;
}

/** Files are not read with the history unless a decision needs them. A merge has those that it brings. */
export async function filesOf({ project }: ReleaseContext, { oid, parents, files }: Commit): Promise<string[]> {
  const { reader } = project.repository;
  if (files.length > 0) return files;
  if (parents[0]) return pluck(await reader.changes(parents[0], oid), 'path');
  return (await reader.log({ from: oid, limit: 1, withFiles: true }))[0]?.files ?? [];
}

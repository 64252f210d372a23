import { OUTCOMES } from '../changes/row';
import { readStatus, type PackageStatus, type ProjectStatus } from '../operations/status';
import { countsByOutcome } from '../operations/summary';
import type { AccountedChange } from '../plan/accounts';
import { groupBy } from '../support/collections';
import { exitCodes, reportedWarnings, usageError } from '../support/problem';
import { listed, shortOid } from '../support/text';
import { LEVELS } from '../version/scheme';
import { releaseOptions, type BumpFlags, type Handler } from './handler';
import { readingHost } from './report';
import type { Terminal } from './terminal';

interface StatusFlags extends BumpFlags {
  changed?: boolean;
  delivery?: boolean;
  since?: string;
  requireChange?: boolean;
  format?: 'text' | 'github' | 'markdown';
}

export const status: Handler<StatusFlags> = async (flags, _, terminal) => {
  const { changed, delivery, since, requireChange, format = 'text' } = flags;
  if (requireChange && since === undefined)
    throw usageError('bad-usage', '--require-change needs a branch to compare with.', 'Add --since main.');
  const options = { ...releaseOptions(flags), changed, delivery };
  const { undescribed, ...read } =
    since === undefined
      ? { ...(await readStatus(options, readingHost(terminal))), undescribed: [] }
      : await (await import('../operations/branch/status')).readBranchStatus({ ...options, since, requireChange });
  const result = { ...read, problems: [...read.problems, ...undescribed] };
  const { packages, changes, problems, warnings } = result;
  if (format === 'markdown') terminal.say((await import('./status-formats')).statusMarkdown(result, since));
  else if (!flags.json) {
    if (since !== undefined && packages.length + changes.length === 0) terminal.say(`Nothing is new since ${since}.`);
    printStatus(terminal, result);
    await printDelivery(terminal, result);
  }
  if (format === 'github') (await import('./status-formats')).reportToGithub(terminal, result, since);
  else terminal.warnings(warnings);
  terminal.problems(problems);
  terminal.json({ packages, changes, problems, ...reportedWarnings(warnings) });
  return read.problems.length > 0 ? exitCodes.refused : undescribed.length > 0 ? exitCodes.failed : exitCodes.done;
};

const MAX_SHIPPED = 20;

const callsForRelease = ({ outcome }: AccountedChange): boolean => outcome === 'counted' || outcome === 'waiting';

function printStatus(terminal: Terminal, { packages, changes }: ProjectStatus): void {
  const { text } = terminal;
  const byPackage = groupBy(changes.filter(callsForRelease), (change) => change.package);
  const isQuiet = ({ name, next }: PackageStatus): boolean =>
    packages.length > 1 && next === null && !byPackage.has(name);
  for (const { name, version, next, reason, isSelected } of packages.filter((pkg) => !isQuiet(pkg))) {
    const step =
      next === null
        ? `${version ?? '(no version yet)'}: nothing to release`
        : `${version === null || version === next ? '' : `${version} → `}${next}`;
    const waits = next !== null && !isSelected ? `; waiting for --changed or -p ${name}` : '';
    text.line(`${text.paint('bold', `${name} ${step}`)} ${text.paint('dim', `(${reason}${waits})`)}`);
    const own = (byPackage.get(name) ?? []).toSorted((a, b) => rankOf(b) - rankOf(a));
    printChanges(terminal, own, ({ bump }) => bump ?? '');
    text.line();
  }
  const quiet = packages.filter(isQuiet).map(({ name }) => name);
  if (quiet.length > 0) terminal.say(`Nothing to release in ${listed(quiet, 8)}.\n`);

  const others = OUTCOMES.flatMap((outcome) =>
    changes.filter((change) => change.outcome === outcome && !callsForRelease(change)),
  );
  if (others.length === 0) return;
  text.line(`${text.paint('bold', 'Not counted')} ${text.paint('dim', `(${countsByOutcome(others)})`)}`);
  // A commit that several packages skip for the same reason is listed once.
  const alike = [...groupBy(others, ({ commit, path, why }) => [commit ?? path, why].join()).values()];
  const named = alike.map((same) => {
    const names = packages.length > 1 ? listed(same.flatMap((change) => change.package ?? [])) : '';
    return { ...same[0], why: names ? `${names}: ${same[0].why}` : same[0].why };
  });
  // For a member that was never tagged, the whole history counts as shipped, so the list is capped.
  const hidden = new Set(named.filter(({ outcome }) => outcome === 'shipped').slice(MAX_SHIPPED));
  printChanges(
    terminal,
    named.filter((change) => !hidden.has(change)),
    ({ outcome }) => outcome,
  );
  if (hidden.size > 0) terminal.say(`  and ${hidden.size} more that have shipped (--json lists them)`);
}

async function printDelivery(terminal: Terminal, { packages, delivers }: ProjectStatus): Promise<void> {
  const { text } = terminal;
  const released = packages.filter(({ lastTag }) => lastTag !== null);
  const asked = released.filter(({ delivery }) => delivery?.length);
  if (asked.length === 0) {
    if (delivers && released.length > 0)
      text.line(text.paint('dim', 'To check that the last release is pushed and published, pass --delivery.'));
    return;
  }
  const { describeDestination } = await import('../operations/delivery/destinations');
  text.line(text.paint('bold', asked.length > 1 ? 'Last releases' : 'Last release'));
  for (const { lastTag, delivery = [] } of asked) {
    const parts = delivery.map((destination) => {
      const { state, why } = destination;
      const said = terminal.safe(describeDestination(destination, delivery) + (why ? ` (${why})` : ''));
      return text.paint(state === 'arrived' ? 'green' : state === 'missing' ? 'red' : 'dim', said);
    });
    text.line(`  ${terminal.safe(lastTag ?? '')}: tagged, ${parts.join(', ')}`);
  }
}

const rankOf = ({ bump }: AccountedChange): number => (bump ? LEVELS.indexOf(bump) : -1);

function printChanges(
  terminal: Terminal,
  changes: readonly AccountedChange[],
  labelOf: (change: AccountedChange) => string,
): void {
  const { text } = terminal;
  const width = changes.reduce((widest, change) => Math.max(widest, labelOf(change).length), 0);
  for (const change of changes) {
    const { commit, path, subject, why } = change;
    const source = text.paint('yellow', commit === null ? (path ?? '') : shortOid(commit));
    text.line(`  ${labelOf(change).padEnd(width)}  ${source}  ${terminal.safe(subject)}`);
    text.line(`  ${' '.repeat(width)}  ${text.paint('dim', why)}`);
  }
}

import { explainProject, type Explanation, type Replayed } from '../operations/explain';
import type { Replay } from '../operations/replay/replay';
import { countsByOutcome } from '../operations/summary';
import { groupBy, pluck } from '../support/collections';
import { exitCodes, reportedWarnings } from '../support/problem';
import { count, listed } from '../support/text';
import { releaseOptions, type BumpFlags, type Handler } from './handler';
import type { Terminal } from './terminal';

/** Longer lists are cut short. `--json` has them whole. */
const MAX_LINES = 10;

export const explain: Handler<BumpFlags> = async (flags, _, terminal) => {
  const { stderr } = terminal.io;
  // On a terminal, each line of progress replaces the one before.
  const progress = (text: string): void => {
    if (stderr.isTTY && terminal.io.env.TERM !== 'dumb') stderr.write(`\r\x1b[K${terminal.stderr.paint('dim', text)}`);
    else if (text) terminal.stderr.line(terminal.safe(text));
  };
  const result = await explainProject(releaseOptions(flags), {
    signal: terminal.io.catchInterrupts(),
    onExplained: (explanation) => !flags.json && printExplanation(terminal, explanation),
    onReplay: (tag, index, total) => progress(`Replaying ${tag} (${index + 1} of ${total})`),
  }).finally(() => progress(''));
  if (!flags.json) printReplayed(terminal, result);
  terminal.warnings(result.warnings);
  terminal.problems(result.problems);
  terminal.json({ ...result, ...reportedWarnings(result.warnings) });
  return exitCodes.done;
};

function printSection(
  terminal: Terminal,
  title: string,
  rows: readonly (readonly [string, string])[],
  limit = Infinity,
): void {
  const shown = rows.slice(0, limit);
  const width = Math.min(40, Math.max(...shown.map(([label]) => label.length)));
  if (rows.length > 0) terminal.text.line(terminal.text.paint('bold', title));
  for (const [label, text] of shown) terminal.say(`  ${label.padEnd(width)}  ${text}`.trimEnd());
  if (rows.length > limit) terminal.say(`  and ${rows.length - limit} more`);
  if (rows.length > 0) terminal.say();
}

function printExplanation(terminal: Terminal, { packages, changes, git, configFile }: Explanation): void {
  const byPackage = groupBy(changes, (change) => change.package);
  for (const {
    name,
    version,
    reason,
    ecosystems,
    scheme,
    tagFormat,
    lastTag,
    changelog,
    next,
    sites,
    rules,
  } of packages) {
    printSection(terminal, `${name} ${version ?? '(no version yet)'}`, [
      ['kind', [...ecosystems.filter(Boolean), scheme].join(', ')],
      ['found', reason],
      ['tags', `${tagFormat} (${lastTag ? `the last is ${lastTag}` : 'none yet'})`],
      ['changelog', changelog ?? 'none'],
      ['config', configFile ?? 'none'],
      [
        'changes',
        byPackage.has(name)
          ? `${countsByOutcome(byPackage.get(name) ?? [])} (release-wizard status lists them)`
          : 'none',
      ],
      ['next', `${next.version ?? 'nothing to release'} (${next.reason})`],
    ]);
    printSection(
      terminal,
      'Detected',
      sites.map(({ path, line, reason }) => [`${path}:${line}`, reason]),
      2 * MAX_LINES,
    );
    const learned = rules.map(({ description, path, line, hits, misses }): [string, string] => [
      path ? `${path}:${line}` : 'release',
      `${description} (seen in ${listed(hits)}${misses.length > 0 ? `; not in ${listed(misses)}` : ''})`,
    ]);
    printSection(
      terminal,
      'Learned',
      learned.sort(([a], [b]) => Number(b === 'release') - Number(a === 'release')),
      4 * MAX_LINES,
    );
  }
  printSection(
    terminal,
    'Git',
    Object.entries(git).map(([step, { adapter, why }]) => [
      step,
      adapter === 'system' ? `system git: ${why}` : 'isomorphic-git',
    ]),
  );
}

function printReplayed(terminal: Terminal, { replays, mends, unmended }: Replayed): void {
  const { text } = terminal;
  if (replays.length === 0) return terminal.say('There is no past release to replay.');
  text.line(text.paint('bold', 'Past releases, each planned from only what was known before it'));
  for (const replay of replays) {
    const { status, releases } = replay;
    const mark =
      status === 'exact' ? text.paint('green', '✔') : text.paint('yellow', status === 'different' ? '✖' : '-');
    text.line(`${mark} ${terminal.safe(`${listed(pluck(releases, 'tag'))}: ${verdictOf(replay)}`)}`);
    const details = detailsOf(replay);
    for (const detail of details.slice(0, MAX_LINES)) terminal.say(`    ${detail}`);
    if (details.length > MAX_LINES) terminal.say(`    and ${details.length - MAX_LINES} more`);
  }
  for (const { package: name, config } of mends)
    terminal.say(
      `\nTo fix that, add this to the config${name ? ` of ${name}` : ''}:\n${JSON.stringify(config, undefined, 2)}`,
    );
  if (unmended.length > 0)
    terminal.say(`\nNo config is known that fixes ${listed(unmended)}, so check the preview before you release.`);
  else if (mends.length === 0 && replays.some(({ status }) => status === 'different'))
    terminal.say('\nThere is no config to add: what differs has been learned since, or is no longer done.');
  text.line(text.paint('bold', `\n${summaryOf(replays)}`));
}

function verdictOf({ status, moved, missed, untested }: Replay): string {
  if (status === 'unplanned') return 'could not be planned';
  if (status === 'untested') return `the tag is right, and no line was compared: ${untested.lines}`;
  return moved === 0 ? status : `${status}, ${moved - missed.length} of ${count(moved, 'version line')}`;
}

function detailsOf({ status, releases, missed, wrong, untested, problems }: Replay): string[] {
  if (status === 'unplanned') return pluck(problems, 'message');
  return [
    ...releases.flatMap(({ version, tag, plannedTag, recommended }) => [
      ...(tag === plannedTag ? [] : [`would tag ${plannedTag ?? 'nothing'}, not ${tag}`]),
      ...(untested.recommendation || version === recommended
        ? []
        : [`would recommend ${recommended ?? 'no release'}, not ${version}`]),
    ]),
    ...missed.map(({ path, line, text }) => `would miss ${path}:${line}  ${text.slice(0, 100)}`),
    ...wrong.map(({ path, line, text }) => `would also change ${path}:${line}  ${text.slice(0, 100)}`),
    ...(untested.recommendation ? [`the recommendation was not tested: ${untested.recommendation}`] : []),
  ];
}

/** Each figure is out of the releases that could test it. */
function summaryOf(replays: readonly Replay[]): string {
  const [exact = 0, different = 0, untested, unplanned] = (
    ['exact', 'different', 'untested', 'unplanned'] as const
  ).map((wanted) => replays.filter(({ status }) => status === wanted).length);
  const recommending = replays.filter((replay) => !replay.untested.recommendation);
  const right = recommending.filter(({ releases }) =>
    releases.every(({ version, recommended }) => version === recommended),
  );
  return [
    exact + different > 0 && `${exact} of ${count(exact + different, 'release')} would have been made exactly.`,
    untested && `${count(untested, 'release')} had no line to compare.`,
    unplanned && `${count(unplanned, 'release')} could not be planned.`,
    recommending.length > 0
      ? `The recommended version was right for ${right.length} of ${recommending.length}.`
      : 'No recommendation could be tested.',
  ]
    .filter(Boolean)
    .join(' ');
}

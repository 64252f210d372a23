// Prints the differences. New ones come last, where they are seen.
import { lines, minus } from '../lines.mjs';

const LONG_KINDS = ['content', 'changelog', 'notes'];
const shorten = (text) => (text.length > 200 ? `${text.slice(0, 199)}…` : text);

function printLines(mark, all) {
  for (const line of all.slice(0, 8)) console.log(shorten(`        ${mark} ${line}`));
  if (all.length > 8) console.log(`        ${mark} and ${all.length - 8} more`);
}

function printDifference({ commit, aspect, kind, before, after, reason }, verbose) {
  const [lost, gained] = [minus(before, after), minus(after, before)];
  const isLong = LONG_KINDS.includes(kind);
  const summary = isLong
    ? `${lost.length} lines only in ${commit}, ${gained.length} only today`
    : `${commit} [${lost.join(', ')}], today [${gained.join(', ')}]`;
  console.log(shorten(`    ${aspect}: ${lost.length + gained.length > 0 ? summary : `another order than ${commit}`}`));
  if (reason) console.log(`        ${reason}`);
  if (!verbose || !isLong) return;
  printLines(commit, lost);
  printLines('today  ', gained);
}

function printRun(run, group, verbose) {
  const agreement = group !== 'older' && run.agreesWith.length > 0 ? ` (today as ${run.agreesWith.join(', ')})` : '';
  console.log(`  ${run.name}: ${run.command}${agreement}`);
  for (const difference of run[group]) {
    printDifference(difference, verbose);
    if (!verbose || difference.kind !== 'exit') continue;
    const theirs = run.released.find(({ commit }) => commit === difference.commit).result;
    printLines(difference.commit, lines(theirs.stderr));
    printLines('today  ', lines(run.result.stderr));
  }
}

function printOlderInBrief(runs) {
  for (const name of new Set(runs.map((run) => run.name))) {
    const kinds = runs.filter((run) => run.name === name).flatMap(({ older }) => older.map(({ kind }) => kind));
    console.log(`  ${name}: ${[...new Set(kinds)].join(', ')}`);
  }
}

export function printReport(runs, absent, { verbose }) {
  const titles = {
    older: "Older differences, where today's program agrees with the last release",
    accepted: 'Accepted differences',
    fresh: 'New differences',
  };
  const having = (group) => runs.filter((run) => run[group].length > 0);
  for (const [group, title] of Object.entries(titles)) {
    if (having(group).length === 0) continue;
    console.log(`${title}:`);
    if (group === 'older' && !verbose) printOlderInBrief(having(group));
    else for (const run of having(group)) printRun(run, group, verbose);
    console.log();
  }
  for (const line of absent) console.log(`absent ${line}`);
  const [older, accepted, fresh] = Object.keys(titles).map((group) => having(group).length);
  console.log(
    `${runs.length} runs; new differences in ${fresh}, accepted in ${accepted}, older in ${older}; absent ${absent.length}`,
  );
}

// Finds how two results differ, and sorts that into new, accepted and older differences.
import { join } from 'node:path';
import { CHANGELOG, lines, withoutDates } from '../lines.mjs';
import { readRows } from '../rewind.mjs';

const ACCEPTED = readRows(join(import.meta.dirname, 'accepted.tsv'));
for (const row of ACCEPTED)
  if (row.length !== 4 || row.includes('')) throw new Error(`accepted.tsv needs four columns: ${row.join(' | ')}`);

/** Lines by "kind" or "kind path". What a release or a check prints is for people, and may change. */
function aspectsOf(command, { exit, stdout, tags, pushed, subjects, edits }) {
  const printed = { show: 'version', notes: 'notes' }[command.split(' ')[0]];
  const contents = Object.entries(edits).map(([path, changed]) => [
    `${CHANGELOG.test(path) ? 'changelog' : 'content'} ${path}`,
    changed,
  ]);
  return {
    exit: [String(exit)],
    ...(printed && { [printed]: lines(withoutDates(stdout)) }),
    tags,
    pushed,
    paths: Object.keys(edits).sort(),
    commits: subjects,
    ...Object.fromEntries(contents),
  };
}

function differences(command, { commit, result: theirs }, ours) {
  const [before, after] = [aspectsOf(command, theirs), aspectsOf(command, ours)];
  // A file that only one of them edits shows in "paths".
  return Object.keys(before)
    .filter((aspect) => aspect in after && before[aspect].join('\n') !== after[aspect].join('\n'))
    .map((aspect) => ({ commit, aspect, kind: aspect.split(' ')[0], before: before[aspect], after: after[aspect] }));
}

function reasonFor(name, command, kind) {
  const covers = ([text, commandText, kinds]) =>
    name.includes(text) && ['*', command].includes(commandText) && (kinds === '*' || kinds.split(',').includes(kind));
  return ACCEPTED.find(covers)?.[3];
}

/** A difference is older if today's program does there what the last release does. */
export function judge(run) {
  const { name, command, released, result } = run;
  const earlier = released.map((release) => differences(command, release, result));
  const last = earlier.pop();
  const marked = last.map((difference) => ({ ...difference, reason: reasonFor(name, command, difference.kind) }));
  return {
    ...run,
    fresh: marked.filter(({ reason }) => !reason),
    accepted: marked.filter(({ reason }) => reason),
    older: earlier.flat().filter(({ aspect }) => !last.some((difference) => difference.aspect === aspect)),
    agreesWith: released.filter((_, index) => earlier[index]?.length === 0).map(({ commit }) => commit),
  };
}

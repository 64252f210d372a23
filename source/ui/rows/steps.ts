import type { RunState } from '../../store/state';
import { windowAround } from '../hooks/use-list';
import { colored, dim, SPINNER, type Row } from './row';

const MARKS = {
  pending: dim('·'),
  running: SPINNER,
  done: colored('green', '✔'),
  failed: colored('red', '✖'),
  skipped: dim('-'),
  undone: colored('yellow', '↩'),
};

/** Steps with their state. If they do not all fit, the one that is running stays in view. */
export function progressRows({ plan, statuses }: Omit<RunState, 'output'>, height: number): Row[] {
  const current = statuses.findLastIndex((status) => status !== 'pending' && status !== 'skipped');
  return windowAround(plan.steps, current, height).map(({ item: { title, skipped }, index }) => {
    const status = statuses[index] ?? 'pending';
    const note = status === 'undone' ? 'taken back' : skipped;
    return [MARKS[status], ' ', dim(note ? `${title} (${note})` : title, status === 'pending' || status === 'skipped')];
  });
}

import type { BumpReasons } from '../../store/bump-choices';
import { count, firstLine, shortOid } from '../../support/text';
import { bold, colored, dim, type Row } from './row';

/** Changes under their headings, as many as fit. */
export function changeRows(groups: BumpReasons['groups'], height: number): Row[] {
  const all = groups.flatMap(({ title, changes }) => [title, ...changes]);
  const shown = all.length > height ? all.slice(0, Math.max(0, height - 1)) : all;
  if (typeof shown.at(-1) === 'string') shown.pop();
  const hidden = all.slice(shown.length).filter((row) => typeof row !== 'string').length;
  const rows = shown.map((row): Row => {
    if (typeof row === 'string') return [bold(row)];
    const id = colored('yellow', row.kind === 'commit' ? `${shortOid(row.source)} ` : '');
    return ['  ', id, `${row.scope ? `${row.scope}: ` : ''}${firstLine(row.description)}`];
  });
  const more = `  ${shown.length > 0 ? `${hidden} more` : count(hidden, 'change')}: press c`;
  return hidden > 0 && height > 0 ? [...rows, [dim(more)]] : rows;
}

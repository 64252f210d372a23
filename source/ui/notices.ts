import { sentenceOf, type Problem, type Warning } from '../support/problem';
import { wrapMessage } from './wrap-text';

export interface NoticeLine {
  mark: string;
  text: string;
  color?: 'red' | 'yellow' | 'cyan';
}

/** Problems with their fixes, then warnings, wrapped and cut to `rows` so that a screen knows their height. */
export function noticeLines(
  problems: readonly Problem[],
  warnings: readonly Warning[],
  columns: number,
  rows: number,
  whereIsMore = 'in the output of --dry-run',
): NoticeLine[] {
  const paragraph = (text: string, mark: string, color: NoticeLine['color']): NoticeLine[] =>
    wrapMessage(text, columns - 2).map((line, index) => ({ mark: index === 0 ? mark : ' ', text: line, color }));
  const lines = [
    ...problems.flatMap(({ message, fix }) => [...paragraph(message, '✖', 'red'), ...paragraph(fix, ' ', 'cyan')]),
    ...warnings.flatMap((warning) => paragraph(sentenceOf(warning), '!', 'yellow')),
  ];
  if (lines.length <= rows) return lines;
  return rows < 2
    ? lines.slice(0, Math.max(0, rows))
    : [...lines.slice(0, rows - 1), { mark: ' ', text: `… and more ${whereIsMore}` }];
}

import { sentenceOf, type Problem } from '../support/problem';
import { printable } from '../support/text';

/** A workflow command of GitHub Actions, which puts the problem on its line of a pull request. */
export function annotation(level: 'notice' | 'warning' | 'error', problem: Problem): string {
  const { code, path, line } = problem;
  const properties = Object.entries({ file: path, line, title: code }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${escaped(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
  );
  return `::${level} ${properties.join(',')}::${escaped(sentenceOf(problem))}`;
}

function escaped(text: string): string {
  return printable(text).replace(/[%\n]/g, encodeURIComponent);
}

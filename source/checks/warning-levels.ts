// Applies `--strict` and the "warnings" key, which make a warning silent or fatal.
import type { Config } from '../config/schema';
import { uniqueBy } from '../support/collections';
import { sentenceOf, type Problem, type Warning } from '../support/problem';

type Levels = Pick<Config, 'strict' | 'warnings'>;

/** Each warning once, without those that the config switches off. */
export function shownWarnings(warnings: readonly Warning[], config: Levels): Warning[] {
  return uniqueBy(
    warnings.filter(({ code }) => config.warnings?.[code] !== 'off'),
    sentenceOf,
  );
}

/** Moves the fatal warnings to the problems. */
export function withWarningLevels<Checked extends { problems: Problem[]; warnings: Warning[] }>(
  checked: Checked,
  config: Levels,
): Checked {
  const isFatal = ({ code }: Warning): boolean => (config.warnings?.[code] ?? (config.strict && 'error')) === 'error';
  const shown = shownWarnings(checked.warnings, config);
  const fatal = shown.filter(isFatal).map((problem) => {
    const cause = config.warnings?.[problem.code] ? 'The config' : 'Strict mode';
    const fix = `${problem.fix} ${cause} makes this warning an error. To allow it, set "${problem.code}" to "warn" under "warnings".`;
    return { ...problem, fix: fix.trimStart() };
  });
  return { ...checked, problems: [...checked.problems, ...fatal], warnings: shown.filter((each) => !isFatal(each)) };
}

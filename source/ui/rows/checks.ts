import type { ReleaseState } from '../../store/state';
import { count } from '../../support/text';
import { BLANK, colored, dim, SPINNER, type Row } from './row';

/** The forge's checks on the commit to release, in a few words. */
export function checksRow(checks: ReleaseState['forgeChecks']): Row {
  if (!checks || checks.answer === 'not-asked') return BLANK;
  if (!checks.answer) return [SPINNER, dim(' checks')];
  const { failing, unfinished, passed, isUnpushed, failure } = checks.answer;
  if (failure) return [dim('checks unknown')];
  if (isUnpushed) return [dim('no checks: not pushed')];
  if (failing.length > 0) return [colored('red', `✖ ${count(failing.length, 'check')} failed`)];
  if (unfinished.length > 0) return [colored('yellow', `● ${count(unfinished.length, 'check')} unfinished`)];
  return passed.length > 0 ? [colored('green', `✔ ${count(passed.length, 'check')} passed`)] : BLANK;
}

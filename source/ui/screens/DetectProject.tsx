import type { ReactElement } from 'react';
import { branchAndRemote, ecosystemsOf, sinceLastRelease } from '../../operations/summary';
import type { CheckState, ReleaseContext } from '../../store/state';
import { unique } from '../../support/collections';
import { count, listed } from '../../support/text';
import { Frame } from '../components/Frame';
import { useNotices } from '../hooks/use-notices';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { colored, dim, spaced, SPINNER, type Row } from '../rows/row';

const CHECK_TEXTS = {
  repository: ['Checking the work tree', 'The work tree is ready', 'The work tree is not ready'],
  remote: ['Asking the remote', 'The remote has nothing new', 'There is a problem with the remote'],
} as const;

export function DetectProject(): ReactElement {
  const { context, checks, isBusy, proceed } = useRelease();
  const { rows } = useSize();
  const found = context
    ? [...factRows(context), ...spaced(checks.map(checkRow))]
    : [isBusy ? [SPINNER, ' Looking for the version'] : ['The project could not be read. Press r to try again.']];
  const problems = checks.flatMap((check) => check.problems ?? []);
  const notices = useNotices(problems, context?.project.warnings ?? [], rows - found.length - 1);
  const hint = problems.length > 0 ? 'preview anyway' : 'continue';
  return (
    <Frame
      rows={[...found, ...notices.rows]}
      keys={[context && { keys: ['enter'], hint, help: 'Go on', run: proceed }, ...notices.keys]}
    />
  );
}

function factRows(context: ReleaseContext): Row[] {
  const { packages } = context.project;
  const only = packages.length === 1 ? packages[0] : undefined;
  const paths = unique(packages.flatMap(({ sites }) => sites.map(({ path }) => path)));
  const names = only ? `${only.name} ${only.current?.text ?? ''}`.trim() : listed(packages.map(({ name }) => name));
  const released = `${count(packages.filter(({ last }) => last).length, 'package')} released before`;
  return [
    [only ? 'Package' : 'Packages', `${names} · ${ecosystemsOf(packages)}`],
    ['Files', paths.length > 0 ? listed(paths) : 'none: the version is only a tag'],
    ['History', only ? sinceLastRelease(context, only) : released],
    ['Branch', branchAndRemote(context)],
  ].map(([label = '', value = '']) => [dim(label.padEnd(10)), value]);
}

function checkRow({ name, problems }: CheckState): Row {
  const [running, passed, failed] = CHECK_TEXTS[name];
  if (!problems) return [SPINNER, ` ${running}`];
  return problems.length === 0 ? [colored('green', '✔ '), passed] : [colored('red', '✖ '), failed];
}

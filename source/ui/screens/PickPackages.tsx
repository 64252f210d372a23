import { useMemo, type ReactElement } from 'react';
import {
  bumpChoice,
  bumpChoices,
  explainBump,
  nextLabel,
  recommendedChoice,
  type BumpChoice,
} from '../../store/bump-choices';
import { cycled, withKey } from '../../store/choices';
import { firstBump, packageRows, type PackageRow } from '../../store/package-rows';
import { pluck } from '../../support/collections';
import { count } from '../../support/text';
import { Frame } from '../components/Frame';
import { useBumpNotices } from '../hooks/use-bump-notices';
import { useList, windowAround } from '../hooks/use-list';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import { directionOf, type Keymap } from '../keymap';
import { Ledger } from '../overlays/Ledger';
import { VersionPrompt } from '../overlays/VersionPrompt';
import { changeRows } from '../rows/changes';
import { beside, bold, colored, dim, padded, spaced, tick, WIDE_COLUMNS, type Row } from '../rows/row';
import { fit, widest, wrapMessage } from '../rows/text';

const DETAIL_ROWS = 6;
const MIN_NAME_COLUMNS = 12;

const nameOf = ({ pkg }: PackageRow): string => pkg.name;
const isPulledIn = ({ bump, release }: PackageRow): boolean => bump === undefined && release !== undefined;

export function PickPackages(): ReactElement | null {
  const { context, choices, choose, proceed } = useRelease();
  const { columns, rows } = useSize();
  const { open } = useView();
  const { bumps } = choices;
  const all = useMemo(() => (context ? packageRows(context, bumps) : []), [context, bumps]);
  const released = all.filter(({ release }) => release);
  const notices = useBumpNotices(pluck(released, 'pkg'), Math.floor(rows / 4));
  const isWide = columns >= WIDE_COLUMNS;
  const room = rows - 1 - notices.rows.length;
  const detailRows = isWide ? room : room >= 11 ? Math.max(DETAIL_ROWS, room - 1 - all.length) : 0;
  const listHeight = Math.max(1, isWide || detailRows === 0 ? room : room - detailRows - 1);
  const list = useList({ id: 'packages', items: all, keyOf: nameOf, searched: nameOf, page: listHeight });
  if (!context) return null;

  const { current } = list;
  const setBump = (name: string, bump?: string): unknown =>
    choose((own) => ({ bumps: withKey(own.bumps, name, bump) }));
  const selectMore = (): unknown => {
    const missing = list.items.filter(({ bump }) => bump === undefined);
    const due = missing.filter(({ isDue }) => isDue);
    const added = (due.length > 0 ? due : missing).map((row) => [nameOf(row), firstBump(context, row)] as const);
    const listedNames = new Set(missing.length > 0 ? [] : list.items.map(nameOf));
    const kept = Object.entries(bumps).filter(([name]) => !listedNames.has(name));
    return choose({ bumps: Object.fromEntries([...kept, ...added]) });
  };
  const ofPackage = (row: PackageRow, { pkg, bump } = row): Keymap => [
    {
      keys: ['left', 'right'],
      label: '←→',
      hint: 'bump',
      help: 'Change its bump',
      run(key) {
        const offered = bumpChoices(context, pkg).flatMap((own) => (own.version ? [own.bump] : []));
        const at = offered.indexOf(bump ?? '');
        return setBump(pkg.name, cycled(offered, at, directionOf(key)) ?? 'patch');
      },
    },
    {
      keys: ['c'],
      hint: 'changes',
      help: 'See why: every change and its outcome. Correct one there',
      run: () => open(<Ledger name={pkg.name} />),
    },
    {
      keys: ['v'],
      hint: 'version',
      help: 'Type its version',
      run: () =>
        open(<VersionPrompt context={context} pkg={pkg} initial="" onSubmit={(text) => setBump(pkg.name, text)} />),
    },
    !context.project.branchKind.prerelease && {
      keys: ['p'],
      hint: choiceOf(row).isPrerelease ? 'label' : undefined,
      help: "Change the label of all pre-releases: alpha, beta, rc and the project's own",
      run: () => choose({ preid: nextLabel(context, pkg, 1) }),
    },
  ];
  const choiceOf = ({ pkg, bump = 'auto' }: PackageRow): BumpChoice =>
    bump === 'auto' ? recommendedChoice(context, pkg) : bumpChoice(context, pkg, bump);
  const cellsOf = (row: PackageRow): [step: string, label: string, note: string] => {
    const { version, label, objection } = choiceOf(row);
    const to = row.release?.version ?? version;
    const step = `${row.pkg.current?.text ?? 'new'}${to ? ` → ${to}` : ''}`;
    if (isPulledIn(row)) return [step, 'follows', count(row.changes, 'change')];
    return [step, to ? label : '', objection ?? count(row.changes, 'change')];
  };

  // The name is shortened first, so that the number of changes is never cut.
  const listColumns = isWide ? Math.floor(columns * 0.6) : columns;
  const cells = new Map(windowAround(list.items, list.index, listHeight).map(({ item }) => [item, cellsOf(item)]));
  const [stepWidth = 0, labelWidth = 0, noteWidth = 0] = [0, 1, 2].map((at) =>
    widest([...cells.values()].map((own) => own[at] ?? '')),
  );
  const nameWidth = widest(
    all.map(nameOf),
    Math.max(MIN_NAME_COLUMNS, listColumns - 10 - stepWidth - labelWidth - noteWidth),
  );
  const listRows = list.rows(listHeight, (row, isCurrent) => {
    const [step = '', label = '', note = ''] = cells.get(row) ?? [];
    return [
      isPulledIn(row) ? colored('cyan', '+ ') : tick(row.bump !== undefined),
      bold(fit(nameOf(row), nameWidth, { keepEnd: true }), isCurrent),
      dim(`  ${fit(step, stepWidth)}  ${fit(label, labelWidth)}  ${note}`, !row.release),
    ];
  });

  const detailsOf = (row: PackageRow, width: number): Row[] => {
    const { advice, groups } = explainBump(context, row.pkg);
    const isMoved = row.release && (isPulledIn(row) || row.release.version !== choiceOf(row).version);
    const reason = isMoved ? `${row.release?.version}, because ${row.release?.reason}.` : advice;
    const lines = wrapMessage(`${reason} ${choiceOf(row).skips ?? ''}`, width).slice(0, 3);
    return [
      ...lines.map((line) => [isMoved ? colored('cyan', line) : dim(line)]),
      ...changeRows(groups, detailRows - lines.length),
    ];
  };
  const selected = Object.keys(bumps).length;
  const followers = released.filter(isPulledIn).map(nameOf);
  const title = `${selected} of ${all.length} selected`;
  // Their rows may be out of view.
  const following = `, and ${followers.length} more ${followers.length > 1 ? 'follow' : 'follows'}: ${followers.slice(0, 20).join(', ')}`;
  const remark = selected === 0 ? '. Select one with space to go on.' : followers.length > 0 ? following : '';
  const details = current && detailRows > 0 ? detailsOf(current, isWide ? columns - listColumns - 3 : columns) : [];
  return (
    <Frame
      typing={list.typing}
      keys={[
        current && {
          keys: ['space'],
          hint: 'select',
          help: 'Select the package, or deselect it',
          run: () => setBump(nameOf(current), current.bump === undefined ? firstBump(context, current) : undefined),
        },
        selected > 0 && { keys: ['enter'], hint: 'continue', help: 'Go on to the preview', run: proceed },
        ...notices.keys,
        ...(current ? ofPackage(current) : []),
        {
          keys: ['a'],
          hint: 'all',
          help: 'Select the changed packages. Pressed again, all; then none',
          run: selectMore,
        },
        ...list.search,
        ...list.moves,
      ]}
      rows={[
        [...list.heading(title, columns), list.typing ? '' : remark],
        ...(isWide
          ? beside(listRows, listColumns, details)
          : [...listRows, ...spaced(padded(details, Math.min(detailRows, Math.max(DETAIL_ROWS, details.length))))]),
        ...notices.rows,
      ]}
    />
  );
}

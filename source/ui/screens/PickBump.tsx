import type { ReactElement } from 'react';
import { bumpChoice, bumpChoices, explainBump, nextLabel, type BumpChoice } from '../../store/bump-choices';
import { Frame } from '../components/Frame';
import { useBumpNotices } from '../hooks/use-bump-notices';
import { useList } from '../hooks/use-list';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import { directionOf } from '../keymap';
import { Ledger } from '../overlays/Ledger';
import { VersionPrompt } from '../overlays/VersionPrompt';
import { changeRows } from '../rows/changes';
import { beside, colored, dim, spaced } from '../rows/row';
import { fit, widest, wrapMessage } from '../rows/text';

const CUSTOM = 'custom…';
const CHANGES_COLUMNS = 30;
const LABEL_COLUMNS = 12;
const DIGITS = [...'123456789'];

const noteOf = ({ bump, objection }: BumpChoice): string => objection ?? (bump === 'auto' ? 'recommended' : '');

export function PickBump(): ReactElement | null {
  const { context, choices, choose, proceed } = useRelease();
  const { columns, rows } = useSize();
  const { open } = useView();
  const [[name = '', chosen = 'auto'] = []] = Object.entries(choices.bumps);
  const pkg = context?.project.packages.find((candidate) => candidate.name === name);
  const offered = context && pkg ? bumpChoices(context, pkg) : [];
  const own = context && pkg && bumpChoice(context, pkg, chosen);
  const start = offered.find(({ bump }) => bump === chosen) ?? offered.find(({ version }) => version === own?.version);
  const items = [...offered, { ...(!start && own), bump: CUSTOM, label: CUSTOM }];
  const list = useList({
    id: 'bump',
    items,
    keyOf: ({ bump }) => bump,
    start: start?.bump ?? CUSTOM,
    page: rows,
    wraps: true,
  });
  const notices = useBumpNotices(pkg ? [pkg] : [], Math.floor(rows / 4));
  if (!context || !pkg) return null;

  const pick = (bump: string): void => {
    list.moveToKey(bump);
    void choose({ bumps: { [name]: bump } }).then(proceed);
  };
  const select = (item: BumpChoice | undefined): void => {
    if (item?.bump === CUSTOM)
      open(<VersionPrompt context={context} pkg={pkg} initial={start ? '' : chosen} onSubmit={pick} />);
    else if (item) pick(item.bump);
  };

  const { advice, groups } = explainBump(context, pkg);
  const because = wrapMessage([advice, list.current?.skips ?? ''].join('\n'), columns).slice(0, rows > 10 ? 3 : 1);
  const room = Math.max(1, rows - 1 - because.length - notices.rows.length);
  const versionWidth = widest(items.map(({ version = '' }) => version));
  const menu = list.rows(room, (item, isCurrent) => {
    const style = { color: isCurrent ? 'cyan' : undefined, isBold: isCurrent } as const;
    const note = noteOf(item) && `  ${noteOf(item)}`;
    return [
      { ...style, text: fit(item.label, LABEL_COLUMNS) + fit(item.version ?? '', versionWidth) },
      item.objection ? colored('yellow', note) : { ...style, text: note },
    ];
  });
  const menuWidth = 2 + LABEL_COLUMNS + versionWidth + 2 + widest(items.map(noteOf));
  const hasLabels = !context.project.branchKind.prerelease && offered.some(({ isPrerelease }) => isPrerelease);
  return (
    <Frame
      keys={[
        { keys: ['enter'], hint: 'choose', help: 'Choose this version', run: () => select(list.current) },
        ...notices.keys,
        {
          keys: ['c'],
          hint: 'changes',
          help: 'See why: every change and its outcome. Correct one there',
          run: () => open(<Ledger name={name} />),
        },
        hasLabels && {
          keys: ['left', 'right'],
          label: '←→',
          hint: 'alpha, beta, rc',
          help: "Change the label of the pre-releases: alpha, beta, rc and the project's own",
          run: (key) => choose({ preid: nextLabel(context, pkg, directionOf(key)) }),
        },
        ...list.moves,
        {
          keys: DIGITS,
          label: '1–9',
          help: 'Choose by its place in the list',
          run: (key) => select(items[Number(key) - 1]),
        },
      ]}
      rows={[
        ...(columns >= menuWidth + 4 + CHANGES_COLUMNS
          ? beside(menu, menuWidth, changeRows(groups, room), '    ')
          : [...menu, ...spaced(changeRows(groups, room - menu.length - 1))]),
        ...spaced(because.map((line) => [dim(line)])),
        ...notices.rows,
      ]}
    />
  );
}

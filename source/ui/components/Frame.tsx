import { Box } from 'ink';
import { useLayoutEffect, type ReactElement } from 'react';
import { useStore } from 'zustand';
import { projectLine } from '../../operations/summary';
import type { ReleaseState, Screen } from '../../store/state';
import type { Typing } from '../hooks/use-list';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { useView } from '../hooks/use-view';
import { bindingsIn, footerOf, type Keymap } from '../keymap';
import { checksRow } from '../rows/checks';
import { BLANK, bold, colored, cutRow, dim, SPINNER, type Row } from '../rows/row';
import { Menu, type MenuItem } from './Menu';
import { Rows } from './Rows';

const STAGES = ['Detect', 'Bump', 'Preview', 'Confirm', 'Release'];
const STAGE_OF: Record<Screen, number> = {
  detect: 0,
  recover: 0,
  packages: 1,
  bump: 1,
  preview: 2,
  confirm: 3,
  execute: 4,
};
const FULL_HEADER_COLUMNS = 72;

const MENU_KEYS: Keymap = [
  { keys: ['up', 'down', 'k', 'j'], label: '↑↓', hint: 'move', help: 'Move (also k and j)' },
  { keys: ['enter'], hint: 'choose', help: 'Choose' },
];

interface Props {
  /** Those that `useSize` has no room for are dropped. */
  readonly rows: readonly Row[];
  /** Esc, q and ? are added. */
  readonly keys?: Keymap;
  /** While it is set, it gets all keys. */
  readonly typing?: Typing;
  /** Shown below the rows, after a blank line. */
  readonly menu?: readonly MenuItem[];
  /** While steps run, only `keys` are offered. */
  readonly isRunning?: boolean;
}

/** What every screen and overlay has: where we are, what was detected, and the keys. */
export function Frame({ rows, keys = [], typing, menu, isRunning }: Props): ReactElement {
  const state = useRelease();
  const { screen, context, choices, news, isBusy, isClosed, failure, sync, proposal, back } = state;
  const view = useView();
  const isOverlay = useStore(view, ({ overlays }) => overlays.length > 0);
  const { columns, rows: height, gap } = useSize();

  const mayGoBack = isOverlay || Boolean(failure ?? sync ?? proposal) || !/^(detect|recover|execute)$/.test(screen);
  const quit = { keys: ['q'], hint: 'quit', help: 'Quit (ctrl-c quits without asking)', run: view.quit };
  const ordinary: Keymap = [
    ...(menu ? MENU_KEYS : []),
    ...keys,
    mayGoBack && { keys: ['esc'], hint: 'back', help: 'Go back', run: isOverlay ? view.close : back },
    quit,
  ];
  const bindings = bindingsIn(
    isRunning ? keys : isBusy ? [{ ...quit, run: state.cancel }] : (typing?.keys ?? ordinary),
  );
  const hasHelp = !isRunning && !isBusy && !typing && !bindings.some((own) => own.keys.includes('?'));
  useLayoutEffect(() => {
    view.onKey = (name, text) => {
      const binding = bindings.find((own) => own.keys.includes(name));
      if (binding) binding.run?.(name);
      else if (name === '?' && hasHelp) view.help?.(bindings);
      else return !isBusy && (typing?.onKey(name, text) ?? false);
      return true;
    };
  });

  const space = gap ? [BLANK] : [];
  const chosen = screen === 'packages' ? [] : Object.keys(choices.bumps);
  const checks = news || state.progress ? BLANK : checksRow(state.forgeChecks);
  const room = columns - (checks.length > 0 ? cutRow(checks, columns).width + 3 : 0);
  const line = context && screen !== 'detect' ? cutRow([dim(projectLine(context, chosen, room))], room).spans : [];
  const about = news
    ? [colored('cyan', news)]
    : [...line, ...(line.length > 0 && checks.length > 0 ? [dim(' · ')] : []), ...checks];
  const menuHeight = Math.min(menu?.length ?? 0, height);
  const body = rows.slice(0, menu ? Math.max(0, height - menuHeight - 1) : height);
  const hints = footerOf(bindings, columns, hasHelp ? '? help' : undefined);
  const isWorking = isBusy && screen !== 'detect' && !isRunning;
  return (
    <Box flexDirection="column" width={columns}>
      <Rows
        columns={columns}
        rows={[
          headerOf(state, columns),
          ...(about.length > 0 ? [...space, about] : []),
          ...space,
          ...body,
          ...(menu && menuHeight < height ? [BLANK] : []),
        ]}
      />
      {menu && <Menu key={menu.map(({ label }) => label).join()} items={menu} limit={menuHeight} />}
      {!isClosed && (
        <Rows columns={columns} rows={[...space, isWorking ? [SPINNER, dim(` working · ${hints}`)] : [dim(hints)]]} />
      )}
    </Box>
  );
}

function headerOf({ screen, checks, progress, outcome }: ReleaseState, columns: number): Row {
  const at = STAGE_OF[progress ? 'execute' : screen];
  const title = [bold('release-wizard'), '   '];
  if (columns < FULL_HEADER_COLUMNS) return [...title, colored('cyan', `${STAGES[at]} ${at + 1}/${STAGES.length}`)];
  const current = outcome?.status === 'released' || outcome?.status === 'proposed' ? STAGES.length : at;
  const hasProblems = !progress && checks.some(({ problems = [] }) => problems.length > 0);
  const stages = STAGES.flatMap((name, index): Row => {
    const passed = index === 0 && hasProblems ? colored('red', `✖ ${name}`) : colored('green', `✔ ${name}`);
    const here = { ...colored('cyan', `● ${name}`), isBold: true };
    return [dim(index > 0 ? ' › ' : ''), index < current ? passed : index === current ? here : dim(name)];
  });
  return [...title, ...stages];
}

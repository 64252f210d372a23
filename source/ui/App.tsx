import { useInput } from 'ink';
import { Fragment, useLayoutEffect, type ReactElement } from 'react';
import { useStore } from 'zustand';
import { hasEdits } from '../store/choices';
import type { ReleaseStore } from '../store/state';
import { StoreContext } from './hooks/use-release';
import { useWipeOnResize } from './hooks/use-wipe-on-resize';
import { ViewContext, viewOf, type View } from './hooks/use-view';
import { nameOf } from './keymap';
import { Failure } from './overlays/Failure';
import { Help } from './overlays/Help';
import { Question } from './overlays/Question';
import { Confirm } from './screens/Confirm';
import { DetectProject } from './screens/DetectProject';
import { Execute } from './screens/Execute';
import { PickBump } from './screens/PickBump';
import { PickPackages } from './screens/PickPackages';
import { PreviewDiff } from './screens/PreviewDiff';
import { Recover } from './screens/Recover';

const SCREENS = {
  detect: <DetectProject />,
  recover: <Recover />,
  packages: <PickPackages />,
  bump: <PickBump />,
  preview: <PreviewDiff />,
  confirm: <Confirm />,
  execute: <Execute />,
};

interface Props {
  readonly store: ReleaseStore;
  readonly edit: NonNullable<View['edit']>;
}

/** Draws the top of the stack: a failure, else the last overlay, else a question of the store's, else the screen. */
export function App({ store, edit }: Props): ReactElement {
  const view = viewOf(store);
  const screen = useStore(store, (state) => state.screen);
  const failure = useStore(store, (state) => state.failure);
  const sync = useStore(store, (state) => state.sync);
  const overlays = useStore(view, (state) => state.overlays);
  useWipeOnResize();
  useLayoutEffect(() => {
    view.edit = edit;
    view.help = (bindings) => view.open(<Help bindings={bindings} />);
    view.quit = () => quit(store, view);
  });
  useInput((input, key) => {
    const [name, text] = nameOf(input, key);
    if (store.getState().news) store.setState({ news: undefined });
    if (name === 'ctrl-c') store.getState().cancel();
    else view.onKey?.(name, text);
  });

  const { applySync, back } = store.getState();
  const asked = sync && (
    <Question
      title={`${sync.title}.`}
      details={sync.details}
      items={[{ label: 'Go ahead', run: applySync }]}
      onBack={back}
    />
  );
  return (
    <StoreContext value={store}>
      <ViewContext value={view}>
        <Fragment key={failure ? 'failure' : overlays.length}>
          {failure ? <Failure problems={failure} /> : (overlays.at(-1) ?? asked ?? SCREENS[screen])}
        </Fragment>
      </ViewContext>
    </StoreContext>
  );
}

function quit(store: ReleaseStore, view: View): void {
  const { choices, defaults, outcome, cancel } = store.getState();
  // An unfinished release has the edits in its journal.
  if (!hasEdits(choices, defaults) || outcome?.status === 'unfinished') return cancel();
  store.setState({ failure: undefined });
  const keys = [{ keys: ['q', 'y'], hint: 'quit', help: 'Quit, and lose the edits', run: cancel }];
  view.open(
    <Question title="Quit, and lose your edits?" items={[{ label: 'Quit', run: cancel }]} keys={keys} isRisky />,
  );
}

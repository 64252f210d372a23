import { useInput } from 'ink';
import type { ReactElement } from 'react';
import { useStore } from 'zustand';
import type { ReleaseStore } from '../store/state';
import { StoreContext } from './hooks/use-release';
import { useWipeOnResize } from './hooks/use-wipe-on-resize';
import { Confirm } from './screens/Confirm';
import { DetectProject } from './screens/DetectProject';
import { Execute } from './screens/Execute';
import { PickBump } from './screens/PickBump';
import { PickPackages } from './screens/PickPackages';
import { PreviewDiff } from './screens/PreviewDiff';
import { Recover } from './screens/Recover';

interface Props {
  readonly store: ReleaseStore;
  /** Opens text in the user's editor. Gives undefined if that was abandoned. */
  readonly edit: (text: string) => Promise<string | undefined>;
}

export function App({ store, edit }: Props): ReactElement {
  const screen = useStore(store, (state) => state.screen);
  useWipeOnResize();
  useInput((input, key) => {
    if (key.ctrl && input === 'c') store.getState().cancel();
  });
  const screens = {
    detect: <DetectProject />,
    recover: <Recover />,
    packages: <PickPackages />,
    bump: <PickBump />,
    preview: <PreviewDiff edit={edit} />,
    confirm: <Confirm />,
    execute: <Execute />,
  };
  return <StoreContext value={store}>{screens[screen]}</StoreContext>;
}

// What only the screens need to know: the stack of overlays, and where each list's cursor is. It is kept outside React,
// since only the top overlay is drawn, and since the screens are taken down while an editor has the terminal.
import { createContext, useContext, type ReactElement } from 'react';
import { useStore } from 'zustand';
import { createStore, type StoreApi } from 'zustand/vanilla';
import type { ReleaseStore } from '../../store/state';
import { memoized } from '../../support/collections';
import type { Binding, KeyHandler } from '../keymap';

interface ViewState {
  overlays: readonly ReactElement[];
  values: Readonly<Record<string, unknown>>;
}

export interface View extends StoreApi<ViewState> {
  open: (overlay: ReactElement) => void;
  close: () => void;
  /** The key handler of the frame on the screen. */
  onKey?: KeyHandler;
  /** These two open overlays, which are frames themselves. So App sets them, and the frame need not import them. */
  help?: (bindings: readonly Binding[]) => void;
  quit?: () => void;
  /** Opens text in the user's editor. Gives undefined if that was abandoned. */
  edit?: (text: string, fileName?: string) => Promise<string | undefined>;
}

export const viewOf = memoized((release: ReleaseStore): View => {
  const view = createStore<ViewState>()(() => ({ overlays: [], values: {} }));
  release.subscribe(({ screen }, before) => screen !== before.screen && view.setState({ overlays: [] }));
  return {
    ...view,
    open: (overlay) => view.setState(({ overlays }) => ({ overlays: [...overlays, overlay] })),
    close: () => view.setState(({ overlays }) => ({ overlays: overlays.slice(0, -1) })),
  };
});

export const ViewContext = createContext<View | undefined>(undefined);

export function useView(): View {
  const view = useContext(ViewContext);
  if (!view) throw new Error('A screen must be inside App.');
  return view;
}

/** Like `useState`, for a value that outlives its component. */
export function useKept<T>(id: string): [T | undefined, (value: T | undefined) => void] {
  const view = useView();
  const value = useStore(view, ({ values }) => values[id] as T | undefined);
  return [value, (next) => view.setState(({ values }) => ({ values: { ...values, [id]: next } }))];
}

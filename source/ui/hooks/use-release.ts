import { createContext, useContext } from 'react';
import { useStore } from 'zustand';
import type { ReleaseActions, ReleaseState, ReleaseStore } from '../../store/state';

export const StoreContext = createContext<ReleaseStore | undefined>(undefined);

export function useRelease(): ReleaseState & ReleaseActions {
  const store = useContext(StoreContext);
  if (!store) throw new Error('A screen must be inside App.');
  return useStore(store);
}

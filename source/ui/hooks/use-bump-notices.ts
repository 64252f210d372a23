import { unfetchedWarnings, type Package } from '../../store/bump-choices';
import { useNotices } from './use-notices';
import { useRelease } from './use-release';

/** The remote answers after Detect has gone on, and what it says may change the version. So it is shown at the choice. */
export function useBumpNotices(packages: readonly Package[], height: number): ReturnType<typeof useNotices> {
  const { context, checks, choices } = useRelease();
  const remote = choices.switchedOff.includes('push') ? undefined : checks.find(({ name }) => name === 'remote');
  return useNotices(remote?.problems ?? [], context ? unfetchedWarnings(context, packages) : [], height);
}

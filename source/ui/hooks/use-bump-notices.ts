import { unfetchedWarnings, type Package } from '../../store/bump-choices';
import { useNotices } from './use-notices';
import { useRelease } from './use-release';

/**
 * The remote usually answers after the Detect screen, and may affect the version, so its problems are shown on Bump.
 */
export function useBumpNotices(packages: readonly Package[], height: number): ReturnType<typeof useNotices> {
  const { context, checks, choices } = useRelease();
  const remote = choices.switchedOff.includes('push') ? undefined : checks.find(({ name }) => name === 'remote');
  return useNotices(remote?.problems ?? [], context ? unfetchedWarnings(context, packages) : [], height);
}

import { useInput } from 'ink';
import { useRelease } from './use-release';

/** Esc goes back and q leaves, except while text is being typed. */
export function useNavigation(isActive = true): void {
  const { back, cancel } = useRelease();
  useInput(
    (input, key) => {
      if (key.escape) back();
      else if (input === 'q') cancel();
    },
    { isActive },
  );
}

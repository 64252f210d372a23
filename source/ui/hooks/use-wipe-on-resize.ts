import { useStdout } from 'ink';
import { useEffect } from 'react';

const WIPE = '\x1b[2J\x1b[H';
/** Long enough for the frame to have been laid out at its new size. */
const SETTLE_MS = 80;

/** A terminal wraps the old frame when it shrinks, and Ink can then no longer tell which rows to erase. */
export function useWipeOnResize(): void {
  const { stdout, write } = useStdout();
  useEffect(() => {
    let timer: NodeJS.Timeout | undefined;
    const wipeSoon = (): void => {
      clearTimeout(timer);
      timer = setTimeout(write, SETTLE_MS, WIPE);
    };
    stdout.on('resize', wipeSoon);
    return () => {
      clearTimeout(timer);
      stdout.off('resize', wipeSoon);
    };
  }, [stdout, write]);
}

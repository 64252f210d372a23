import { useStdout } from 'ink';
import { useEffect, useReducer } from 'react';

/** The frame's own lines, and one that stays free because Ink wipes the terminal when it is filled. */
const FRAME_ROWS = 7;

/** The room that a screen has inside the frame. */
export function useSize(): { columns: number; rows: number } {
  const { stdout } = useStdout();
  const [, redraw] = useReducer((times: number) => times + 1, 0);
  useEffect(() => {
    stdout.on('resize', redraw);
    return () => void stdout.off('resize', redraw);
  }, [stdout]);
  return { columns: stdout.columns || 80, rows: Math.max(1, (stdout.rows || 24) - FRAME_ROWS) };
}

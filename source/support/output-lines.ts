import { redactor } from './secrets';
import { printable } from './text';

export interface OutputLines {
  write: (text: string, stream?: string) => void;
  /** Passes on a last line that has no line ending. */
  flush: () => void;
}

/**
 * Turns a program's output into lines that are safe to show. Only whole lines are masked, so that a secret or an
 * escape sequence is never split. A line that ends in a bare carriage return is a progress meter's, and is redrawn.
 */
export function outputLines(
  env: NodeJS.ProcessEnv,
  onLine: (line: string, isRedrawn: boolean) => void,
  root?: string,
): OutputLines {
  const redact = redactor(env, root);
  const partial = new Map<string, string>();
  const emit = (line: string, isRedrawn = false): void => onLine(printable(redact(line)).trimEnd(), isRedrawn);
  return {
    write(text, stream = '') {
      const pieces = ((partial.get(stream) ?? '') + text).split(/(?<=\n)|(?<=\r)(?=[^\r\n])/);
      partial.set(stream, pieces.at(-1)?.endsWith('\n') ? '' : (pieces.pop() ?? ''));
      for (const piece of pieces) emit(piece, piece.endsWith('\r'));
    },
    flush() {
      for (const rest of partial.values()) if (rest) emit(rest);
      partial.clear();
    },
  };
}

/** Why talking to a remote failed. */
export type RemoteFault =
  /** It wants credentials, or an answer to a prompt. */
  | 'credentials'
  | 'redirect'
  /** Nothing was sent. */
  | 'unreachable'
  /** It, or a pre-push hook, said no: nothing changed. */
  | 'rejected'
  /** The connection broke or went silent, so a push may or may not have landed. */
  | 'interrupted';

export class RemoteError extends Error {
  constructor(
    readonly fault: RemoteFault,
    message: string,
    /** The refs that the remote refused in their own right, not just as part of the atomic push. */
    readonly refused: readonly string[] = [],
  ) {
    super(message);
  }
}

/** A transfer that keeps moving may take this many times the timeout for silence. */
export const DEADLINE_FACTOR = 10;

export function timedOut(): RemoteError {
  return new RemoteError('interrupted', 'it did not answer in time ("networkTimeout" sets the limit)');
}

/** A line of git's meter, as against something that it or the server has to say. */
export function isProgress(line: string): boolean {
  return /^(remote: )?(Enumerating|Counting|Compressing|Writing|Resolving|Delta compression|Total|Sending) .*\d/.test(
    line,
  );
}

/** Turns Ctrl-C and its like into a call, so that the work can be taken back instead of cut off. */
export function onInterrupt(cancel: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, cancel);
}

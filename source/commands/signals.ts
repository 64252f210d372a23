/** Turns Ctrl-C and its like into a call, so that the work can be taken back instead of cut off. */
export function onInterrupt(cancel: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, cancel);
}

/** From here on, Ctrl-C aborts this signal instead of ending the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  onInterrupt(() => controller.abort());
  return controller.signal;
}

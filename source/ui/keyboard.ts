import { EventEmitter } from 'node:events';

// eslint-disable-next-line no-control-regex
const KEY = /\x1b\[[\d;]*[@-~]|\x1bO.|[^]/gu;
const TIME_TO_RENDER_MS = 4;

/**
 * Stands between the terminal and Ink, and hands on one key at a time. Keys that arrive together, as they do over a
 * slow link, would else all be judged against the same frame: down, enter would choose the first item.
 */
export class Keyboard extends EventEmitter {
  readonly isTTY = true;
  private readonly waiting: string[] = [];
  private offered: string | null = null;
  private isPumping = false;

  constructor(private readonly stdin: NodeJS.ReadStream) {
    super();
  }

  /** Out of raw mode it stops reading, so that an editor or a passphrase prompt gets every key. */
  setRawMode(isRaw: boolean): void {
    this.stdin.setRawMode(isRaw).off('data', this.onData);
    if (isRaw) this.stdin.setEncoding('utf8').on('data', this.onData).resume();
    else this.stdin.pause();
  }

  read(): string | null {
    const key = this.offered;
    this.offered = null;
    return key;
  }

  // Ink calls these too. The real stream is seen to above.
  setEncoding(): void {}
  ref(): void {}
  unref(): void {}

  private readonly onData = (text: string): void => {
    this.waiting.push(...(text.match(KEY) ?? []));
    if (!this.isPumping) this.pump();
  };

  private readonly pump = (): void => {
    this.offered = this.waiting.shift() ?? null;
    this.isPumping = this.offered !== null;
    if (!this.isPumping) return;
    this.emit('readable');
    setTimeout(() => setImmediate(this.pump), TIME_TO_RENDER_MS);
  };
}

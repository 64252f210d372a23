import { EventEmitter } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { printable } from '../support/text';

// eslint-disable-next-line no-control-regex
const KEY = /\x1b\[[\d;]*[@-~]|\x1bO.|[^]/gu;
const [PASTE_START, PASTE_END] = ['\x1b[200~', '\x1b[201~'];
const TIME_TO_RENDER_MS = 4;
/** React renders in one turn of the event loop and runs effects in later ones. On a busy machine a timer fires before them. */
const TURNS_TO_RENDER = 5;

/**
 * Sits between the terminal and Ink, and passes on one key at a time. Otherwise keys that arrive together, as over a
 * slow link, are all handled before the next render: Down, Enter would choose the first item instead of the second.
 */
export class Keyboard extends EventEmitter {
  readonly isTTY = true;
  private readonly waiting: string[] = [];
  private offered: string | null = null;
  private isPumping = false;
  /** A paste whose end has not arrived yet. */
  private openPaste = '';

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

  // Ink calls these too, but `setRawMode` already manages the real stream.
  setEncoding(): void {}
  ref(): void {}
  unref(): void {}

  private readonly onData = (text: string): void => {
    const [typed = '', ...pastes] = (this.openPaste + text).split(PASTE_START);
    this.openPaste = pastes.length > 0 && !pastes.at(-1)?.includes(PASTE_END) ? PASTE_START + pastes.pop() : '';
    this.waiting.push(...(typed.match(KEY) ?? []));
    for (const [pasted = '', after = ''] of pastes.map((paste) => paste.split(PASTE_END))) {
      // Passed on all at once, it is text for a field, and matches no key.
      this.waiting.push(printable(pasted.replace(/\r\n?/g, '\n')), ...(after.match(KEY) ?? []));
    }
    if (!this.isPumping) void this.pump();
  };

  private async pump(): Promise<void> {
    this.isPumping = true;
    while (this.waiting.length > 0) {
      // The first key waits too: a screen is drawn before it starts to listen.
      await setTimeout(TIME_TO_RENDER_MS);
      for (let turn = 0; turn < TURNS_TO_RENDER; turn++) await setImmediate();
      this.offered = this.waiting.shift() ?? null;
      this.emit('readable');
    }
    this.isPumping = false;
  }
}

import { render, type Instance } from 'ink';
import * as yoga from 'yoga-layout';
import type { ReleaseStore, StoreOptions } from '../store/state';
import { App } from './App';
import { editInEditor } from './editor';
import { Keyboard } from './keyboard';

/** In the bundle, Ink's layout engine must be waited for before the first frame: see scripts/yoga.js. */
export const layoutEngine = (yoga as { ready?: Promise<unknown> }).ready;

/** Asks the terminal to put marks around pasted text, so that a line break in it is not taken for Enter. */
const [MARK_PASTES, LEAVE_PASTES] = ['\x1b[?2004h', '\x1b[?2004l'];

export interface Display {
  show(): void;
  /** Gives the terminal back. All that matters is in the store, so the screens can be shown again. */
  hide(options?: { keepLastFrame: boolean }): void;
  /** Rejects if a screen throws. */
  crashed: Promise<never>;
}

export function mount(
  store: ReleaseStore,
  output: NodeJS.WriteStream,
  lendTerminal: NonNullable<StoreOptions['lendTerminal']>,
): Display {
  const app = <App store={store} edit={(text, name) => lendTerminal(() => editInEditor(text, name))} />;
  const keyboard = new Keyboard(process.stdin);
  let ink: Instance | undefined;
  let onCrash: (error: unknown) => void;
  const display: Display = {
    crashed: new Promise((_, reject) => (onCrash = reject)),
    show() {
      output.write(MARK_PASTES);
      ink = render(app, {
        stdin: keyboard as unknown as NodeJS.ReadStream,
        stdout: output,
        exitOnCtrlC: false,
        patchConsole: false,
        maxFps: 60,
      });
      ink.waitUntilExit().catch(onCrash);
    },
    hide({ keepLastFrame } = { keepLastFrame: false }) {
      ink?.rerender(keepLastFrame ? app : null);
      ink?.unmount();
      ink = undefined;
      output.write(LEAVE_PASTES);
    },
  };
  display.show();
  return display;
}

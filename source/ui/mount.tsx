import { render } from 'ink';
import type { ReleaseStore, StoreOptions } from '../store/state';
import { App } from './App';
import { editInEditor } from './editor';
import { Keyboard } from './keyboard';

export interface Display {
  /** Takes the screens away, and gives the keys back. */
  hide(): void;
  show(): void;
  close(keepLastFrame: boolean): void;
  /** Rejects if a screen throws. */
  crashed: Promise<never>;
}

export function mount(
  store: ReleaseStore,
  output: NodeJS.WriteStream,
  lendTerminal: NonNullable<StoreOptions['lendTerminal']>,
): Display {
  const app = <App store={store} edit={(text) => lendTerminal(() => editInEditor(text))} />;
  const stdin = new Keyboard(process.stdin) as unknown as NodeJS.ReadStream;
  const ink = render(app, { stdin, stdout: output, exitOnCtrlC: false, patchConsole: false, maxFps: 60 });
  // A narrower terminal has wrapped the old frame, so nothing is known about where it stands.
  const redraw = (): void => {
    ink.clear();
    output.write('\x1b[2J\x1b[H');
    ink.rerender(app);
  };
  output.prependListener('resize', redraw);
  const hide = (): void => {
    output.off('resize', redraw);
    ink.rerender(null);
    ink.clear();
  };
  return {
    hide,
    show() {
      output.prependListener('resize', redraw);
      ink.rerender(app);
    },
    close(keepLastFrame) {
      output.off('resize', redraw);
      if (keepLastFrame) ink.rerender(app);
      else hide();
      ink.unmount();
    },
    crashed: ink.waitUntilExit().then(() => new Promise<never>(() => {})),
  };
}

// All that the commands print goes through here.
import { disarmedJson, disarmedText, hasRunner, isCi } from '../support/ci';
import { sentenceOf, type Problem, type Warning } from '../support/problem';
import { redactor } from '../support/secrets';
import { escapedJson, printable } from '../support/text';

const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Style = keyof typeof STYLES;

/** The process as a command sees it. Tests pass their own. */
export interface Io {
  cwd: string;
  env: NodeJS.ProcessEnv;
  stdout: NodeJS.WriteStream;
  stderr: NodeJS.WriteStream;
  /** Whether stdin is a terminal. */
  hasKeyboard: boolean;
  /** From this call on, Ctrl-C aborts the signal instead of ending the process, so that work can be rolled back. */
  catchInterrupts: () => AbortSignal;
}

export interface Printer {
  /** Text from the repository must be passed through `paint` or `safe` first. */
  line(text?: string): void;
  /** Prints the line unchanged, so a CI runner can read it as a command, such as `::error`. */
  verbatim(text: string): void;
  paint(style: Style, text: string): string;
}

export class Terminal {
  readonly stdout: Printer;
  readonly stderr: Printer;
  /** Where text for people goes: with `--json`, stdout is kept for the document. */
  readonly text: Printer;
  /** Breaks a problem or a warning into lines. Only the wizard sets it, since a log is better searched unwrapped. */
  wrap = (text: string): string[] => text.split('\n');
  private readonly warned = new Set<string>();
  private readonly redact: (text: string) => string;

  constructor(
    readonly io: Io,
    readonly isJson: boolean,
  ) {
    this.redact = redactor(io.env, io.cwd);
    const printerFor = (name: 'stdout' | 'stderr'): Printer => ({
      line: (text = '') => void io[name].write(`${hasRunner(io.env) ? disarmedText(text) : text}\n`),
      verbatim: (text) => void io[name].write(`${text}\n`),
      paint: (style, text) =>
        this.hasColor(io[name])
          ? `\x1b[${STYLES[style][0]}m${this.safe(text)}\x1b[${STYLES[style][1]}m`
          : this.safe(text),
    });
    this.stdout = printerFor('stdout');
    this.stderr = printerFor('stderr');
    this.text = isJson ? this.stderr : this.stdout;
  }

  /** Text without control characters and secrets. */
  safe(text: string): string {
    return printable(this.redact(text));
  }

  hasColor(stream: NodeJS.WriteStream): boolean {
    const { FORCE_COLOR, NO_COLOR, TERM } = this.io.env;
    if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
    return stream.isTTY && !NO_COLOR && TERM !== 'dumb';
  }

  /** Whether someone is there to answer. In CI nobody is, even on a terminal. */
  canAsk(output = this.io.stderr): boolean {
    return this.io.hasKeyboard && output.isTTY && !isCi(this.io.env);
  }

  /** A line of plain text for people. */
  say(text = ''): void {
    this.text.line(this.safe(text));
  }

  /** Prints nothing without `--json`. */
  json(document: unknown): void {
    if (!this.isJson) return;
    const text = JSON.stringify(
      document,
      (key, value: unknown) => (typeof value === 'string' && key !== 'diff' ? this.redact(value) : value),
      2,
    );
    this.stdout.verbatim(disarmedJson(escapedJson(text, /[\x7f-\x9f]/g)));
  }

  problems(problems: readonly Problem[]): void {
    const { stderr } = this;
    for (const { code, message, fix } of problems) {
      const label = stderr.paint('dim', `[${code}]`);
      const cause = this.wrap(fix ? this.safe(message) : `${this.safe(message)} ${label}`).join('\n    ');
      const advice = fix ? `\n  ${this.wrap(`${stderr.paint('cyan', fix)} ${label}`).join('\n  ')}` : '';
      stderr.line(`${stderr.paint('red', '✖')} ${cause}${advice}`);
    }
  }

  /** One that was printed before the release is not printed again after it. */
  warnings(warnings: readonly Warning[]): void {
    for (const found of warnings) {
      const text = sentenceOf(found);
      if (!this.warned.has(text)) this.remark(text, found.code);
      this.warned.add(text);
    }
  }

  /** Prints a side note on stderr, so that stdout holds only the command's result. */
  remark(text: string, code?: string): void {
    const { stderr } = this;
    const whole = `${this.safe(text)}${code ? ` ${stderr.paint('dim', `[${code}]`)}` : ''}`;
    stderr.line(`${stderr.paint('yellow', '!')} ${this.wrap(whole).join('\n  ')}`);
  }

  /** A line that a hook or git printed. */
  readonly output = (line: string): void => this.stderr.verbatim(`  ${line}`);

  /** Columns as wide as their widest cell. */
  table([header = [], ...rows]: readonly (readonly string[])[]): void {
    const widths = header.map((_, column) =>
      Math.max(...[header, ...rows].map((row) => this.safe(row[column] ?? '').length)),
    );
    const format = (row: readonly string[]): string =>
      row
        .map((cell, column) => this.safe(cell).padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd();
    this.text.line(this.text.paint('bold', format(header)));
    for (const row of rows) this.text.line(format(row));
  }
}

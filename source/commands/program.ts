// Builds the argument parser from the list of definitions.
import { resolve } from 'node:path';
import { Argument, Command, Option } from 'commander';
import { version } from '../../package.json';
import { isNpmDryRun } from '../support/npm-run';
import { looksLikeBump } from '../version/bump';
import { PROGRAM, type Definition, type OptionDefinition } from './definitions';
import { Terminal, type Io } from './terminal';

/** If `args` are clearly those of a release, the subcommands are not defined. */
export function createProgram(io: Io, onExit: (code: number) => void, args?: readonly string[]): Command {
  function define(
    command: Command,
    { description, argument, options = [], examples, commands = [], load }: Definition,
  ): Command {
    command.description(description).addHelpText('after', examplesText(examples));
    if (argument) {
      const [name, help, choices] = argument;
      command.addArgument(choices ? new Argument(name, help).choices(choices) : new Argument(name, help));
    }
    for (const option of options) {
      if (typeof option === 'string') command.optionsGroup(option);
      else command.addOption(optionOf(option));
    }
    for (const inner of commands) define(command.command(inner.name).aliases(inner.alias ? [inner.alias] : []), inner);
    if (!load) return command;
    return command.action(async () => {
      const given = givenFlags(command);
      // In the environment, a one-time password stays out of the plan and the journal, and is masked.
      const env = typeof given.otp === 'string' ? { ...io.env, npm_config_otp: given.otp } : io.env;
      const terminal = new Terminal({ ...io, env }, given.json === true);
      if (!given.dryRun && isNpmDryRun(env) && command.options.some(({ long }) => long === '--dry-run')) {
        given.dryRun = true;
        terminal.remark('npm was given --dry-run, so this is a dry run.');
      }
      const flags = { ...given, cwd: resolve(io.cwd, (given.cwd as string | undefined) ?? '.'), env };
      onExit(await (await load())(flags as never, command.args, terminal, command));
    });
  }
  const program = new Command(PROGRAM.name)
    .usage('[bump] [options]\n       release-wizard <command> [options]')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      outputError: () => {},
    })
    .helpCommand('help [command]', 'show the help of a command')
    .helpOption('-h, --help', 'show this help')
    .version(version, '-V, --version', 'print the version of release-wizard');
  // Defining them all takes some milliseconds. Any other word may name a command, misspell one, or ask for help.
  const isRelease = args?.every((word) =>
    word.startsWith('-') ? !/^(--help|-\w*h\w*)$/.test(word) : looksLikeBump(word),
  );
  return define(program, isRelease ? { ...PROGRAM, commands: [] } : PROGRAM);
}

function optionOf([flags, help, { choices, conflicts, isRepeated, isNumber } = {}]: OptionDefinition): Option {
  const option = new Option(flags, help).conflicts(conflicts ?? []);
  if (isRepeated) return option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  if (isNumber) return option.argParser(Number);
  return choices ? option.choices(choices) : option;
}

function examplesText(examples: Definition['examples']): string {
  const width = Math.max(...examples.map(([command]) => command.length));
  const lines = examples.map(([command, effect]) => `  release-wizard ${command.padEnd(width)}  ${effect}`.trimEnd());
  return `\nExamples:\n${lines.join('\n')}`;
}

/** Only the flags that were given, before or after the command's name, so that an absent one never beats the config. */
function givenFlags(command: Command | null): Record<string, unknown> {
  if (!command) return {};
  const own = Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) !== 'default');
  return { ...givenFlags(command.parent), ...Object.fromEntries(own) };
}

// Completion scripts, made from the tree of commands so that they cannot fall behind it.
import type { Command, Option } from 'commander';
import { exitCodes } from '../support/problem';
import { singleQuoted } from '../support/text';
import { BUMPS } from '../version/bump';
import { STYLE_NAMES } from '../version/styles';
import type { CommonFlags, Handler } from './handler';

interface Word {
  word: string;
  description: string;
}

/** What may be typed after one command. */
interface Context {
  /** `/tag/list`; empty for the program itself. */
  path: string;
  words: Word[];
  options: readonly Option[];
}

const NAME = 'release-wizard';
/** For values that are free text, by the name that the help gives them. */
const USUAL_VALUES: Record<string, readonly string[] | undefined> = {
  bump: ['auto', ...BUMPS],
  style: [...STYLE_NAMES, 'describe', 'branch'],
};

const valueName = ({ flags }: Option): string => /[<[]([\w-]+)/.exec(flags)?.[1] ?? '';
const valuesOf = (option: Option): readonly string[] => option.argChoices ?? USUAL_VALUES[valueName(option)] ?? [];
const flagsOf = ({ short, long }: Option): string[] => [short, long].filter((flag) => flag !== undefined);

function contextsOf(command: Command, path = ''): Context[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command);
  const commands = children.map((child) => ({ word: child.name(), description: child.description() }));
  const values = command.registeredArguments.flatMap(
    (argument) => argument.argChoices ?? USUAL_VALUES[argument.name()] ?? [],
  );
  return [
    {
      path,
      words: [...commands, ...values.map((word) => ({ word, description: '' }))],
      options: help.visibleOptions(command),
    },
    ...children.flatMap((child) =>
      child.name() === 'help'
        ? { path: `${path}/help`, words: commands, options: [] }
        : contextsOf(child, `${path}/${child.name()}`),
    ),
  ];
}

/** The part that bash and zsh share. It needs $typed, $previous and $current, and `offer` makes the line that answers. */
function posixBody(
  contexts: readonly Context[],
  offer: (words: readonly Word[]) => string,
  paths: Record<string, string | undefined>,
): string {
  const forValues = contexts.flatMap(({ path, options }) =>
    options
      .filter((option) => option.required || valuesOf(option).length > 0)
      .map((option) => {
        const values = valuesOf(option).map((word) => ({ word, description: '' }));
        return `    ${flagsOf(option)
          .map((flag) => `${path}:${flag}`)
          .join('|')}) ${paths[valueName(option)] ?? offer(values)} ;;`;
      }),
  );
  const forOptions = contexts.map(({ path, options }) => {
    const words = options.flatMap((option) =>
      flagsOf(option).map((word) => ({ word, description: option.description })),
    );
    return `    ${path}:-*) ${offer(words)} ;;`;
  });
  return [
    '  for word in "${typed[@]}"; do',
    `    case "$at/$word" in ${contexts.flatMap(({ path }) => path || []).join('|')}) at="$at/$word" ;; esac`,
    '  done',
    '  case "$at:$previous" in',
    ...forValues,
    '  *) case "$at:$current" in',
    ...forOptions,
    ...contexts.map(({ path, words }) => `    ${path}:*) ${offer(words)} ;;`),
    '    esac ;;',
    '  esac',
  ].join('\n');
}

function bash(contexts: readonly Context[]): string {
  const reply = (source: string): string =>
    `while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen ${source} -- "$current")`;
  const offer = (words: readonly Word[]): string =>
    `_release_wizard_reply -W ${singleQuoted(words.map(({ word }) => word).join(' '))}`;
  const path = (kind: string): string => `compopt -o filenames 2>/dev/null; _release_wizard_reply ${kind}`;
  return `_release_wizard_reply() {
  ${reply('"$@"')}
}
_release_wizard() {
  local at= word current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  local typed=("\${COMP_WORDS[@]:1:COMP_CWORD-1}")
  COMPREPLY=()
${posixBody(contexts, offer, { dir: path('-d'), file: path('-f') })}
}
complete -F _release_wizard ${NAME}`;
}

function zsh(contexts: readonly Context[]): string {
  const offer = (words: readonly Word[]): string =>
    `offered=(${words.map(({ word, description }) => singleQuoted(description ? `${word}:${description}` : word)).join(' ')}); _describe ${NAME} offered`;
  // Named as its file in $fpath is, so that it takes the file's place after the first use.
  return `#compdef ${NAME}
_${NAME}() {
  local at= word current=\${words[CURRENT]} previous=\${words[CURRENT-1]}
  local -a offered typed=("\${(@)words[2,CURRENT-1]}")
${posixBody(contexts, offer, { dir: '_files -/', file: '_files' })}
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _${NAME}; else compdef _${NAME} ${NAME}; fi`;
}

function fish(contexts: readonly Context[]): string {
  const text = (value: string): string => `'${value.replace(/[\\']/g, '\\$&')}'`;
  const valueFor = (option: Option): string => {
    const values = valuesOf(option);
    if (values.length > 0) return ` -x -a ${text(values.join(' '))}`;
    if (!option.required) return '';
    return { dir: " -x -a '(__fish_complete_directories)'", file: ' -r -F' }[valueName(option)] ?? ' -x';
  };
  const lines = contexts.flatMap(({ path, words, options }) => {
    const start = `complete -c ${NAME} -n '__release_wizard_at "${path}"'`;
    return [
      ...words.map(({ word, description }) => `${start} -a ${word} -d ${text(description)}`),
      ...options.map((option) => {
        const flags = flagsOf(option).map((flag) => flag.replace(/^-(?!-)/, '-s ').replace(/^--/, '-l '));
        return `${start} ${flags.join(' ')}${valueFor(option)} -d ${text(option.description)}`;
      }),
    ];
  });
  return `function __release_wizard_at
  set -l at ''
  for word in (commandline -opc)[2..-1]
    contains -- "$at/$word" ${contexts.flatMap(({ path }) => path || []).join(' ')}; and set at "$at/$word"
  end
  test "$at" = "$argv[1]"
end
complete -c ${NAME} -f
${lines.join('\n')}`;
}

const WRITERS = { bash, zsh, fish };

export const completion: Handler<CommonFlags> = (flags, [shell], terminal, command) => {
  const script = WRITERS[shell as keyof typeof WRITERS](contextsOf(command.parent ?? command));
  if (flags.json) terminal.json({ shell, script });
  else terminal.stdout.line(script);
  return exitCodes.done;
};

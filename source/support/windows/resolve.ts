// What Windows really starts for a command, and what it cannot pass on.
import { closeSync, openSync, readSync } from 'node:fs';
import { posix } from 'node:path';
import type { Problem } from '../problem';
import { findProgram } from '../programs';
import { firstLine } from '../text';

const MAX_CMD_LINE = 8191;
const MAX_LINE = 32_767;

const isProgramFile = (file: string): boolean => /\.(exe|com)$/i.test(file);
const isBatchFile = (file: string): boolean => /\.(cmd|bat)[. ]*$/i.test(file);

/** The words with a full path first. A script with `#!/usr/bin/env node` gets `node` from PATH. Throws ENOENT as spawn does. */
export function resolveWords(
  [program = '', ...args]: readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
): [string, ...string[]] {
  const find = (name: string): string => {
    const file = findProgram(name, cwd, env);
    if (file) return file;
    throw Object.assign(new Error(`spawn ${name} ENOENT`), { code: 'ENOENT', syscall: 'spawn', path: name });
  };
  const file = find(program);
  const [interpreter, ...options] = isProgramFile(file) || isBatchFile(file) ? [] : interpreterOf(file);
  return interpreter ? [find(posix.basename(interpreter)), ...options, file, ...args] : [file, ...args];
}

function interpreterOf(file: string): string[] {
  const [descriptor, head] = [openSync(file, 'r'), Buffer.alloc(256)];
  try {
    const line = /^#!\s*(?:\S*\/env\s+(?:-S\s+)?)?(.*)/.exec(head.toString('utf8', 0, readSync(descriptor, head)))?.[1];
    return line?.trim().split(/\s+/) ?? [];
  } finally {
    closeSync(descriptor);
  }
}

/** Why Windows would cut this command short or refuse it. cmd.exe runs every shell line and every .cmd file, such as npm. */
export function commandFault(
  command: string | readonly string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
): Problem | undefined {
  const words = [command].flat();
  const [program = ''] = words;
  // A hook may yet create the file, so its name alone counts too.
  const usesCmd = typeof command === 'string' || isBatchFile(findProgram(program, cwd, env) ?? program);
  const line = typeof command === 'string' ? command.trim() : words.join('" "');
  const name = typeof command === 'string' ? firstLine(line).slice(0, 60) : program;
  if (usesCmd && /[\r\n]/.test(line))
    return {
      code: 'command-line-break',
      message: `The command ${name} holds a line break, which cmd.exe cannot pass on.`,
      fix:
        typeof command === 'string'
          ? 'Make it a list, with one command for each line.'
          : 'Read the notes from RELEASE_NOTES instead, or run a program that is not a .cmd or .bat file.',
    };
  const limit = usesCmd ? MAX_CMD_LINE : MAX_LINE;
  if (line.length <= limit) return undefined;
  return {
    code: 'command-too-long',
    message: `The command ${name} has ${line.length} characters, and Windows allows ${limit}.`,
    fix: 'Read the notes from RELEASE_NOTES or the changelog instead.',
  };
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isWindows } from '../support/programs';
import { runCommand } from '../support/run-command';
import { makeTemporaryDir, removeTemporaryDir } from '../support/temporary';

/** The text as the user's editor leaves it. Undefined if the editor fails, as after `:cq`. */
export async function editInEditor(text: string, name = 'RELEASE_NOTES.md'): Promise<string | undefined> {
  const dir = makeTemporaryDir();
  const file = join(dir, name);

  const editor = process.env.VISUAL || process.env.EDITOR || (isWindows() ? 'notepad' : 'vi');
  try {
    writeFileSync(file, `${text}\n`);
    // $EDITOR may hold arguments, so the shell reads it. The path goes in a variable.
    const line = `${editor} ${isWindows() ? '"%NOTES_FILE%"' : '"$NOTES_FILE"'}`;
    const { code } = await runCommand(
      { root: dir, env: process.env },
      { command: line, cwd: '', env: { NOTES_FILE: file } },
      { what: 'The editor', interactive: true, mayFail: true },
    );
    if (code !== 0)
      process.stderr.write(
        `${editor} failed, so the text is unchanged. To use another editor, set VISUAL or EDITOR.\n`,
      );
    return code === 0 ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n').trim() : undefined;
  } finally {
    removeTemporaryDir(dir);
  }
}

// The output and the screens in docs/first-release.md are the built program's own.
// After changing either, rewrite the page with `npm run docs`.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, CODE_BLOCK, codeBlocks, readPage, wordsOf } from '../support/manual';
import { RELEASE_EPOCH } from '../support/sandbox';
import { KEYS, openTerminal } from '../support/terminal';
import { sampleProject } from './sample';

const PAGE = 'docs/first-release.md';

/** Runs the `$` lines of each block in one project, and gives the blocks with what they really print. */
async function transcripts(blocks: string[]) {
  const repo = sampleProject();
  // A fixed date gives the release commit the same id in every run.
  repo.env.GIT_AUTHOR_DATE = repo.env.GIT_COMMITTER_DATE = `@${RELEASE_EPOCH} +0000`;
  const results = [];
  for (const block of blocks) {
    let text = '';
    for (const [prompt, line] of block.matchAll(/^\$ (.*)\n/gm)) {
      const [program, ...args] = wordsOf(line);
      const output =
        program === 'release-wizard'
          ? (await repo.start(...args).result).output
          : execFileSync('/bin/sh', ['-c', line], { cwd: repo.dir, env: repo.env, encoding: 'utf8' });
      text += prompt + output.replace(/ +$/gm, '');
    }
    results.push(text);
  }
  return results;
}

/** Walks through the wizard at 80×24, and gives the screens that the page shows. */
async function screens() {
  const repo = sampleProject();
  const terminal = openTerminal(repo);
  const shown = [];
  // Each pattern ends with the line of keys, which is drawn last.
  for (const [screen, keys, isShown] of [
    [/● Bump[^]*enter choose.*$/, 'c', true],
    [/its type is feat\n\S+\.js[^]*enter done.*$/, KEYS.enter, false],
    [/● Bump[^]*enter choose.*$/, KEYS.enter, false],
    [/file 1 of[^]*enter next.*$/, 'n', true],
    [/The notes of[^]*enter done.*$/, KEYS.enter, false],
    [/file 1 of[^]*enter next.*$/, KEYS.enter, false],
    [/Release lantern 1.5.0\?\n[^]*enter release.*$/, KEYS.enter, true],
  ] as const) {
    await terminal.see(screen);
    if (isShown) shown.push(terminal.text());
    await terminal.answer(screen, keys);
  }
  expect(await terminal.exited).toBe(0);
  expect(repo.git('ls-remote', '--tags', 'origin')).toContain('refs/tags/v1.5.0');
  expect(terminal.text()).toContain('Released lantern 1.5.0.');
  return shown.map((text) => `${text.replace(/ +$/gm, '')}\n`);
}

test('the first release in the manual shows what the program really prints', async () => {
  const real = { console: await transcripts(codeBlocks(PAGE, 'console')), text: await screens() };
  const page = readPage(PAGE).replace(CODE_BLOCK, (block, language) =>
    language in real ? `\`\`\`${language}\n${real[language].shift()}\`\`\`` : block,
  );
  expect(real).toEqual({ console: [], text: [] });
  await expect(page).toMatchFileSnapshot(join(CHECKOUT, PAGE));
});

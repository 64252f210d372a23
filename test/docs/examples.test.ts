// The manual's examples are run as they are written. The library's are run in test/package/.
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { safeParse } from 'valibot';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../../source/commands/program';
import { configSchema } from '../../source/config/schema';
import { CHECKOUT, CODE_BLOCK, codeBlocks, deadLinks, pagesIn, readPage, resolves, wordsOf } from '../support/manual';
import { createRepo, lantern } from '../support/repo';
import { json } from '../support/sandbox';
import { sampleProject } from './sample';

test('every link leads to a file and a heading that exist', () => {
  expect(deadLinks(CHECKOUT)).toEqual([]);
});

test('every page that a message or a comment names exists, with its heading', () => {
  const files = ['source', 'scripts', 'test/bench'].flatMap((dir) =>
    readdirSync(join(CHECKOUT, dir), { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.(tsx?|m?js)$/.test(path))
      .map((path) => `${dir}/${path}`),
  );
  const mentions = [...files, 'action.yml', 'eslint.config.js'].flatMap((file) =>
    [...readPage(file).matchAll(/(?<!['\w/])(docs\/[\w-]+\.md)(?:#([\w-]+))?/g)].map(([, page, anchor]) => ({
      file,
      page,
      anchor,
    })),
  );
  expect(mentions.length).toBeGreaterThan(0);
  expect(mentions.filter(({ page, anchor }) => !resolves(page, anchor))).toEqual([]);
});

test('the README links to every page', () => {
  expect(pagesIn().filter((page) => page !== 'README.md' && !readPage('README.md').includes(`](${page}`))).toEqual([]);
});

test('every command line, also in prose and in CI files, has only flags that its command takes', () => {
  const program = createProgram(process, () => {});
  const unknownFlags = (command, words) => {
    const child = command.commands.find((candidate) => candidate.name() === words[0]);
    if (child) return unknownFlags(child, words.slice(1));
    const known = ['--help', ...command.options.flatMap(({ long, short }) => [long, short])];
    return words.filter((word) => /^--?[a-z]/i.test(word) && !known.includes(word.replace(/=.*/, '')));
  };
  const lines = pagesIn().flatMap((page) => {
    const text = readPage(page);
    const code = [...text.matchAll(CODE_BLOCK), ...text.replace(CODE_BLOCK, '').matchAll(/(`)([^`\n]+)`/g)];
    return code.flatMap(([, , content]) => [...content.matchAll(/(?<![\w/.-])release-wizard ([^\n#&|;)]*)/g)]);
  });
  expect(lines.length).toBeGreaterThan(50);
  expect(lines.flatMap(([line, args]) => (unknownFlags(program, wordsOf(args)).length > 0 ? line : []))).toEqual([]);
});

test('every JSON example is a valid config', () => {
  const configs = pagesIn().flatMap((page) =>
    codeBlocks(page, 'json').map((text) => ({ page, config: JSON.parse(text) })),
  );
  expect(configs.length).toBeGreaterThan(10);
  for (const { page, config } of configs) {
    const faults = safeParse(configSchema, config).issues?.map(({ message }) => message);
    expect(faults, `${page}: ${JSON.stringify(config)}`).toBeUndefined();
  }
});

describe('shell examples', () => {
  /** What an example takes for granted, by a part of its text. */
  const SETUPS = {
    'release/1.5.0 develop': (repo) => repo.git('branch', 'develop'),
    'git switch next': (repo) => {
      repo.configure(JSON.parse(codeBlocks('docs/branches.md', 'json')[0]));
      repo.git('switch', '--create', 'next');
      repo.commit('feat!: drop the wick');
    },
  };
  /** The other pages' examples need a registry or a forge. Their own tests run those commands. */
  const blocks = ['commands', 'branches', 'versions'].flatMap((name) =>
    codeBlocks(`docs/${name}.md`, 'sh').map((block) => [name, block.split(/ +#|\n/)[0], block]),
  );

  test.each(blocks)('in %s.md: %s', async (_name, _title, block) => {
    // A block that has git commands is a sequence. In any other, each line is an example of its own.
    const isSequence = /^git /m.test(block);
    const prepare = () => {
      const repo = sampleProject();
      Object.entries(SETUPS).find(([part]) => block.includes(part))?.[1](repo);
      return repo;
    };
    let repo;
    for (const line of block.trim().split('\n')) {
      const [commands, comment = ''] = line.split(/ +# /);
      repo ??= prepare();
      let output = '';
      for (const [program, ...args] of commands.split(' && ').map(wordsOf)) {
        if (program === 'git') repo.git(...args);
        else {
          const result = await repo.run(...args);
          expect([program, result.code], `${line}\n${result.output}`).toEqual(['release-wizard', 0]);
          output = result.output;
        }
      }
      // A comment that starts with a version gives the result. Commit ids differ.
      const withoutIds = (text) => text.replace(/\bg[\da-f]{7}\b/g, 'g');
      const [version] = /^\d[^\s,]*/.exec(comment) ?? [];
      if (version) expect(withoutIds(output).split(/\s+/), line).toContain(withoutIds(version));
      if (!isSequence && commands.includes('--yes')) repo = undefined;
    }
  });
});

test('the extension in hooks.md stamps the version into the release commit', async () => {
  const [[manifest], [program], configs] = ['yaml', 'js', 'json'].map((tag) => codeBlocks('docs/hooks.md', tag));
  const repo = lantern({ STAMP: '', 'tools/stamp/extension.yaml': manifest, 'tools/stamp/hook.js': program });
  chmodSync(repo.path('tools/stamp/hook.js'), 0o755);
  await repo.configure(JSON.parse(configs.find((text) => text.includes('tools/stamp')))).release();
  expect(repo.git('show', 'v1.5.0:STAMP')).toBe('1.5.0');
});

test('the change file in monorepos.md releases both of its packages', async () => {
  const [change] = codeBlocks('docs/monorepos.md', 'md');
  const repo = createRepo({
    'package.json': json({ private: true, workspaces: ['*'] }),
    'oar/package.json': json({ name: 'oar', version: '1.2.0' }),
    'keel/package.json': json({ name: 'keel', version: '2.0.0' }),
  });
  repo.tag('oar@1.2.0').tag('keel@2.0.0').commit('docs: add a change', { '.changeset/rowing.md': change });
  const { releases } = await repo.release();
  expect(releases.map(({ tag }) => tag).sort()).toEqual(['keel@2.0.1', 'oar@1.3.0']);
});

test('the changelog in changes.md changes as its diff shows', async () => {
  const [diff] = codeBlocks('docs/changes.md', 'diff');
  const side = (other) => diff.replace(new RegExp(`^[${other}].*\n`, 'gm'), '').replace(/^./gm, '');
  const repo = lantern({ 'CHANGELOG.md': side('+') });
  await repo.release();
  expect(repo.read('CHANGELOG.md')).toBe(side('-'));
});

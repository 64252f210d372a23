// Runs each row of docs/migrating.md and fixtures/other-tools.md. The phrases below are all that their "With" and "Gives"
// cells may say.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { escapeRegExp } from '../../source/support/text';
import { readPage } from '../support/manual';
import { createRepo } from '../support/repo';

const page = ['docs/migrating.md', 'test/commands/fixtures/other-tools.md'].map((path) => readPage(path)).join('\n');
const rows = page.split(/^#+ /m).flatMap((section) =>
  (/^\| There .*\n.*\n((?:\|.*\n)+)/m.exec(section)?.[1].trim().split('\n') ?? []).map((row) => {
    const [job, here, given, gives] = row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
    return { name: `${section.split('\n')[0]}: ${job}`, here, given, gives };
  }),
);

/** Calls the handler of each phrase, with its code spans. In a handler's name, `_` stands for a span. */
function forPhrases(cell: string, handlers: Record<string, (...spans: string[]) => unknown>) {
  for (const phrase of cell.match(/(?:`[^`]*`|[^,`])+/g) ?? []) {
    const handler = handlers[phrase.replace(/`[^`]*`/g, '_').trim()];
    expect(handler, `the phrase "${phrase}"`).toBeDefined();
    handler(...[...phrase.matchAll(/`([^`]*)`/g)].map(([, span]) => span));
  }
}

const textOf = (span: string) => `${span.replaceAll('\\n', '\n')}\n`;

function repoWith(given: string) {
  const files: Record<string, string> = {};
  const start = {
    version: '1.4.2',
    tags: ['v1.4.2'],
    message: 'feat: add a dimmer',
    changed: 'dimmer.js',
    hasRemote: false,
    hasGit: true,
  };
  const set = (changes: Partial<typeof start>) => Object.assign(start, changes);
  forPhrases(given, {
    _: (keys) => (files['.releaserc.json'] = `{ ${keys} }`),
    '_ holds _': (path, text) => (files[path] = textOf(text)),
    'only _ holds _': (path, text) => [(files[path] = textOf(text)), set({ version: '', tags: [] })],
    'only tags _': (tags) => set({ version: '', tags: tags.split(' ') }),
    'version _': (version) => set({ version, tags: [`v${version}`] }),
    'version _ untagged': (version) => set({ version, tags: [] }),
    'commit _': (message) => set({ message }),
    'a change in _': (changed) => set({ changed }),
    'a remote': () => set({ hasRemote: true }),
    'no repository': () => set({ hasGit: false }),
    'an extension in _': (dir) => {
      files[`${dir}/extension.yaml`] =
        `name: ${dir}\nversion: 1.0.0\ndescription: Syncs\nentry: run\nhooks: [post-bump]\n`;
      files[`${dir}/run`] = '';
    },
  });
  const repo = createRepo({ ...(start.version && { VERSION: `${start.version}\n` }), ...files });
  for (const tag of start.tags) repo.tag(tag);
  repo.commit(start.message, { [start.changed]: 'changed\n' });
  const remote = start.hasRemote ? repo.addRemote() : undefined;
  if (!start.hasGit) rmSync(repo.path('.git'), { recursive: true });
  return { repo, remote };
}

test('every row of the pages is read', () => {
  const tables = page.split('\n\n').filter((block) => /^\|.*\| Gives +\|\n/.test(block));
  expect(tables.length).toBeGreaterThan(20);
  expect(rows).toHaveLength(tables.flatMap((table) => table.trim().split('\n').slice(2)).length);
  expect(rows.filter(({ here, gives }) => !here || !gives)).toEqual([]);
});

test.each(rows.map((row) => [row.name, row] as const))('%s', async (_, { here, given, gives }) => {
  const { repo, remote } = repoWith(given);
  let result;
  for (const [, line] of here.matchAll(/`([^`]*)`/g)) {
    if (result) expect(result.code, result.output).toBe(0);
    result = await repo.run(...line.split(' ').map((word) => word.replace(/^'(.*)'$/, '$1')));
  }
  expect(result.code, result.output).toBe(Number(/exit `(\d)`/.exec(gives)?.[1] ?? 0));
  const tags = () => repo.git('tag', '--points-at', 'HEAD').replaceAll('\n', ' ');
  forPhrases(gives, {
    'exit _': () => {},
    'prints _': (text) =>
      expect(result.stdout).toMatch(new RegExp(`^${escapeRegExp(text).replace('…', '[0-9a-f]{7}')}\n$`)),
    '_ mentions _': (path, text) => expect(repo.read(path)).toContain(text),
    'says _': (text) => expect(result.output).toContain(text),
    'tag _': (names) => expect(tags()).toBe(names),
    'no tag': () => expect(repo.tags()).toEqual(['v1.4.2']),
    'subject _': (subject) => expect(repo.subject()).toBe(subject),
    'pushes _': (ref) => expect(remote.git('rev-parse', `${ref}^{commit}`)).toBe(repo.head()),
    '_ holds _': (path, text) => expect(repo.read(path)).toBe(textOf(text)),
  });
});

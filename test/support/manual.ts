// Reading the Markdown pages that users read.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const CODE_BLOCK = /^ *```(\w*)\n([^]*?)^ *```$/gm;

export const readPage = (page: string, root = CHECKOUT) => readFileSync(join(root, page), 'utf8');

export const pagesIn = (root = CHECKOUT) =>
  [...readdirSync(root), ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((path) =>
    /^(docs\/.*|README|CONTRIBUTING)\.md$/.test(path),
  );

export const codeBlocks = (page: string, language: string) =>
  [...readPage(page).matchAll(CODE_BLOCK)].flatMap(([, tag, code]) => (tag === language ? [code] : []));

/** The anchors that GitHub and npm make of a page's headings. */
const anchorsOf = (text: string) =>
  [...text.replace(CODE_BLOCK, '').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** Whether the file exists under `root`, with that heading if one is given. */
export const resolves = (path: string, anchor?: string, root = CHECKOUT) =>
  existsSync(join(root, path)) && (!anchor || anchorsOf(readPage(path, root)).includes(anchor));

/** The relative links and pictures whose file or heading is not under `root`. */
export function deadLinks(root: string) {
  return pagesIn(root).flatMap((page) => {
    const prose = readPage(page, root)
      .replace(CODE_BLOCK, '')
      .replace(/`[^`\n]*`/g, 'code');
    return [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([, path, anchor]) => {
      const target = path ? posix.join(posix.dirname(page), path) : page;
      return resolves(target, anchor, root) ? [] : [`${page}: ${target}${anchor ? `#${anchor}` : ''}`];
    });
  });
}

/** Splits a command line at spaces outside quotes. The examples use no other quoting. */
export const wordsOf = (line: string) =>
  [...line.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map(([, single, double, bare]) => single ?? double ?? bare);

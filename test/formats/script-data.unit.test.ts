import { expect, test } from 'vitest';
import { COMPUTED, parseScriptData } from '../../source/formats/script-data';

test.each([
  ["module.exports = { a: 'x', 'b-c': [1, true, null], }", { a: 'x', 'b-c': [1, true, null] }],
  ['export default { tag: `v\\${version}`, text: "a\\n\\u00e9" };', { tag: 'v${version}', text: 'a\né' }],
  ["const branches = ['main']\nconst config = { branches }\nexport default config\n", { branches: ['main'] }],
  ["import type { A } from 'a';\nconst c: A = { n: 1 } as const;\nexport default c satisfies A;", { n: 1 }],
  [
    'const base = { a: 1 }, x = 2; const l = [1]; export default defineConfig({ ...base, b: [...l, 2] })',
    { a: 1, b: [1, 2] },
  ],
  [
    '/* module.exports = 1 */ module.exports = { // }\n url: "http://a/}", r: /[}]/ }',
    { url: 'http://a/}', r: COMPUTED },
  ],
  [
    'module.exports = { a: env.CI ? 1 : 2, b: `${x}`, f(a) { return [a, 1]; }, c: 3 }',
    { a: COMPUTED, b: COMPUTED, f: COMPUTED, c: 3 },
  ],
  ["module.exports = { ...require('a'), [key]: 1, b: [...more] }", { '...': COMPUTED, b: [COMPUTED] }],
])('reads what is written out: %s', (text, value) => {
  expect(parseScriptData(text)).toEqual(value);
});

test.each([
  'const config = { plugins: [] }; if (ci) config.plugins.push(1); module.exports = config;',
  'const config = {}; Object.assign(config, more); module.exports = config;',
  'module.exports = { a: 1 }; module.exports.a = 2;',
  'let config = { a: 1 }; export default config;',
  'const a = a; export default a;',
  'export default make({ a: 1 });',
  '',
])('a value that code may change is computed: %s', (text) => {
  expect(parseScriptData(text)).toBe(COMPUTED);
});

test.each([
  ['module.exports = {\n  a: [1,\n};', 3],
  ["export default {\n  a: 'open\n}", 2],
  ['\nexport default {', 2],
])('a broken file names its line: %j', (text, line) => {
  expect(() => parseScriptData(text)).toThrow(expect.objectContaining({ line }));
});

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** A folder of source/ may import only those after it. */
const LAYERS = [
  'commands',
  'ui',
  'store',
  'operations',
  'addons',
  'execute',
  'checks',
  'plan',
  'conventions',
  'changes',
  'project',
  'changelog',
  'releases',
  'commits',
  'detectors',
  'config',
  'git',
  'files',
  'formats',
  'version',
  'support',
];

function importRule(layer, index) {
  // The screens know the store and the operations, and nothing behind them.
  const allowed = layer === 'ui' ? ['ui', 'store', 'operations', 'support'] : LAYERS.slice(index);
  const forbidden = LAYERS.filter((other) => !allowed.includes(other));
  const upward = `^(\\.\\.\\/)+(${forbidden.join('|') || 'index'})(\\/|$)`;
  const screens = '^(ink|ink-.*|react)$';
  const patterns = [
    { regex: upward, message: 'Imports point one way: see docs/architecture.md.' },
    ...(layer === 'ui' ? [] : [{ regex: screens, message: 'Only ui/ may load Ink and React.' }]),
  ];
  // The first rule does not see `import()`, in code or in types.
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `:matches(ImportExpression, TSImportType)[source.value=/${regex.replaceAll('\\/', '\\x2f')}/]`,
    message,
  }));
  return {
    files: [`source/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...dynamic] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'test/**/fixtures'] },
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { Buffer: 'readonly', process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  { files: ['test/**/*.{ts,tsx}', '*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['source/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      'no-console': 'error',
    },
  },
  {
    files: ['source/ui/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  ...LAYERS.map(importRule),
);

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** A folder of source/ may import only those after it. */
const LAYERS = [
  'commands',
  'ui',
  'store',
  'execute',
  'plan',
  'project',
  'changelog',
  'history',
  'detectors',
  'config',
  'git',
  'files',
  'formats',
  'version',
  'support',
];
const SCREEN_LIBRARIES = ['ink', 'ink-*', 'react'];

function importRule(layer, index) {
  // The screens know the store and nothing behind it.
  const forbidden =
    layer === 'ui' ? LAYERS.filter((other) => !['ui', 'store', 'support'].includes(other)) : LAYERS.slice(0, index);
  const patterns = [
    ...(forbidden.length > 0
      ? [
          {
            regex: `^(\\.\\./)+(${forbidden.join('|')})(/|$)`,
            message: 'Imports point one way: see docs/architecture.md.',
          },
        ]
      : []),
    ...(layer === 'ui' ? [] : [{ group: SCREEN_LIBRARIES, message: 'Only ui/ may load Ink and React.' }]),
  ];
  return { files: [`source/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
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

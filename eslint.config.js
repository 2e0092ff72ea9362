import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each layer, and the layers that it may import. docs/architecture.md draws the same picture. */
const LAYERS = {
  model: [],
  parsers: ['model'],
  analysis: ['model'],
  system: ['model'],
  store: ['model', 'system', 'parsers'],
  trace: ['model', 'system', 'parsers'],
  engine: ['model', 'system', 'parsers'],
  device: ['model', 'system', 'parsers'],
  sim: ['model', 'system', 'engine', 'device'],
  recipe: ['model', 'system', 'parsers'],
  runner: ['model', 'system', 'analysis', 'store', 'trace', 'engine', 'device', 'recipe'],
  report: ['model', 'system', 'parsers', 'analysis', 'store'],
  api: [
    'model',
    'system',
    'parsers',
    'analysis',
    'store',
    'trace',
    'engine',
    'device',
    'sim',
    'recipe',
    'runner',
    'report',
  ],
  rack: ['model', 'system', 'analysis', 'store', 'device', 'runner', 'report', 'api'],
  fleet: ['model', 'system', 'analysis', 'store', 'device', 'recipe', 'runner', 'report', 'api', 'rack'],
};
const PURE = ['model', 'parsers', 'analysis'];

function importDirection([layer, allowed]) {
  const banned = [...Object.keys(LAYERS), 'cli'].filter(
    (other) => other !== layer && !allowed.includes(other),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(src/)?(${banned.join('|')})/`,
      message: `${layer} may import only: ${allowed.join(', ') || 'nothing of ours'}.`,
    },
  ];
  if (PURE.includes(layer)) {
    patterns.push({ regex: '^(node:(fs|os|child_process|net)|execa|koffi)', message: `${layer} is pure.` });
  }
  return {
    files: [layer === 'parsers' ? 'parsers/**' : `src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default typescript.config(
  { ignores: ['dist', 'results', 'test/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts', 'parsers/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      ...importX.flatConfigs.typescript.settings,
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      'import-x/no-duplicates': ['error', { 'prefer-inline': true }],
      'import-x/order': [
        'error',
        { groups: ['builtin', 'external', 'parent', 'sibling'], alphabetize: { order: 'asc' } },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  Object.entries(LAYERS).map(importDirection),
);

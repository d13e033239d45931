import js from '@eslint/js'
import globals from 'globals'
import ts from 'typescript-eslint'
import { importOrder } from './scripts/lint/import-order.mjs'

export default ts.config(
  { ignores: ['**/dist', '**/target', 'binding/index.*', 'peers/*/native'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  { files: ['**/*.{ts,mts,cts}'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { project: { rules: { 'import-order': importOrder } } },
    rules: {
      'project/import-order': 'error',
      // An async function without an await still turns a throw into a rejection, which callers rely on.
      '@typescript-eslint/require-await': 'off',
    },
  },
  { files: ['examples/server/public/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['__test__/**'], languageOptions: { globals: globals.jest } },
)

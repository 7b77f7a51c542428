import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": "error" },
  },
  { files: ["package.mjs"], languageOptions: { globals: globals.node } },
  // The tests hand some of their functions to the browser.
  { files: ["test/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
);

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2023, sourceType: "module", globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": ["error", { destructuring: "all" }] },
  },
  {
    // The numerics know nothing of the page.
    files: ["**/numerics/*.js"],
    rules: {
      "no-restricted-globals": ["error", "document", "window"],
      "no-restricted-imports": ["error", { patterns: ["../*"] }],
    },
  },
];

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";
import { defineConfig } from "vitest/config";

/** Write a gzipped twin of each script and stylesheet, which the server sends in its place. */
const gzipped: Plugin = {
  name: "gzipped",
  writeBundle({ dir = "" }, bundle) {
    for (const name of Object.keys(bundle).filter((each) => /\.(js|css)$/.test(each))) {
      const path = join(dir, name);
      writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
    }
  },
};

export default defineConfig({
  root: "frontend",
  base: "/static/",
  plugins: [gzipped],
  build: {
    outDir: "../server/static",
    emptyOutDir: true,
    chunkSizeWarningLimit: 600, // three.js alone is over the default.
    license: { fileName: "licences.md" },
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [
            // By itself, it stays in browsers' caches when Formgarden is upgraded.
            { name: "three", test: /node_modules[\\/]three[\\/]/ },
            // What every visit needs is one file, and not one for each set of pages that shares it.
            { name: "app", tags: ["$initial"] },
          ],
        },
      },
    },
  },
  test: { root: ".", include: ["tests/frontend/**/*.test.ts"] },
});

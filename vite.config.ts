import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Plugin, version } from "vite";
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

const LICENCES = "licences.md";

/** Add Vite to its own list of bundled packages, which leaves out the script loader that it adds. */
const viteLicence: Plugin = {
  name: "vite-licence",
  writeBundle({ dir = "" }) {
    const notices = readFileSync("node_modules/vite/LICENSE.md", "utf8");
    const licence = notices.match(/^MIT License$[^#]+/m);
    if (!licence) this.error("Vite's LICENSE.md no longer holds the MIT licence.");
    appendFileSync(join(dir, LICENCES), `\n## vite - ${version} (MIT)\n\n${licence[0].trim()}\n`);
  },
};

export default defineConfig({
  root: "frontend",
  base: "/static/",
  plugins: [gzipped, viteLicence],
  build: {
    outDir: "../server/static",
    emptyOutDir: true,
    chunkSizeWarningLimit: 600, // three.js alone is over the default.
    license: { fileName: LICENCES },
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

import { defineConfig } from "vitest/config";

export default defineConfig({
  root: "frontend",
  base: "/static/",
  build: {
    outDir: "../server/static",
    emptyOutDir: true,
    chunkSizeWarningLimit: 900,
    license: { fileName: "licences.md" },
  },
  test: { root: ".", include: ["tests/frontend/**/*.test.ts"] },
});

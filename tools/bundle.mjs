// Writes the page's parts to a folder: node tools/bundle.mjs FOLDER PAYLOAD...
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { loadPyodide } from "pyodide";

const [folder, ...payloads] = process.argv.slice(2);
const shared = {
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  legalComments: "none",
  preserveSymlinks: true,
};

await build({ ...shared, entryPoints: ["web/main.tsx"], outfile: join(folder, "main.js") });
const lock = JSON.parse(readFileSync("node_modules/pyodide/pyodide-lock.json", "utf8"));
await build({
  ...shared,
  entryPoints: ["web/worker/worker.ts"],
  outfile: join(folder, "worker.js"),
  external: ["node:*", "ws"],
  define: { "import.meta.url": '"embedded:/"', PYODIDE_INFO: JSON.stringify(lock.info) },
  logOverride: { "direct-eval": "silent" },
});

// Without column numbers, the bytecode is a fifth smaller.
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" } });
const mounts = {
  "/pyodide": "node_modules/pyodide",
  "/core": "py",
  "/parts": folder,
  "/wheels": ".cache/wheels",
};
for (const [inside, outside] of Object.entries(mounts)) {
  pyodide.mountNodeFS(inside, resolve(outside));
}
pyodide.runPython(readFileSync("tools/pack.py", "utf8"));
for (const name of payloads) {
  writeFileSync(join(folder, `${name}.b64`), pyodide.globals.get("pack")(name));
}

// Chromium refuses a module worker from a blob on file://, and Pyodide refuses a classic one,
// which it detects by importScripts. This is unsupported, so Pyodide's version is pinned.
Object.assign(self, {
  importScripts() {
    throw new TypeError("importScripts is not available");
  },
});

// loadPyodide hangs when WebAssembly fails, so these turn its failures into errors.

/** The error's name, which survives the trip from the worker. */
export const NO_WEBASSEMBLY = "WebAssemblyUnavailable";

export function requireWebAssembly(): void {
  try {
    new WebAssembly.Module(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]));
  } catch (error) {
    throw Object.assign(new Error(String(error)), { name: NO_WEBASSEMBLY });
  }
}

/** Rejects if a module that is loaded from now on fails, which Pyodide would only log. */
export function instantiationFailure(): Promise<never> {
  const instantiate = WebAssembly.instantiateStreaming;
  return new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (...args) => {
      const instance = instantiate(...args);
      instance.catch(reject);
      return instance;
    };
  });
}

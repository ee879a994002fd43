declare module "*.css";
declare module "pyodide/pyodide.asm.mjs" {
  const createPyodideModule: never;
  export default createPyodideModule;
}
declare const PYODIDE_INFO: never;

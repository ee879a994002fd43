// Installs wheels with micropip in Pyodide and prints a table's row.
// Usage: node micropip_install.mjs MICROPIP DEPENDENCIES PROJECT (folders of wheels)
import { loadPyodide } from "pyodide";

const pyodide = await loadPyodide();
for (const [index, name] of ["/micropip", "/dependencies", "/project"].entries()) {
  pyodide.mountNodeFS(name, process.argv[2 + index]);
}
await pyodide.runPythonAsync(`
import glob, importlib, site, zipfile
zipfile.ZipFile(glob.glob("/micropip/*.whl")[0]).extractall(site.getsitepackages()[0])
importlib.invalidate_caches()
import micropip
await micropip.install([f"emfs:{path}" for path in glob.glob("/dependencies/*.whl")], deps=False)
await micropip.install([f"emfs:{path}" for path in glob.glob("/project/*.whl")])
import tallycheck
print(tallycheck.table(method="bayes-rla", ballots=100000, risk=0.1, sizes="200")["k_plus"])
`);

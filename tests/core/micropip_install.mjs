// Installs wheels with micropip in Pyodide and prints a table's row.
// Usage: node micropip_install.mjs SITE_PACKAGES DEPENDENCY_WHEELS PROJECT_WHEEL_FOLDER
import { loadPyodide } from "pyodide";

const pyodide = await loadPyodide();
for (const [index, name] of ["/site", "/dependencies", "/project"].entries()) {
  pyodide.mountNodeFS(name, process.argv[2 + index]);
}
await pyodide.runPythonAsync(`
import glob, importlib, shutil, site
for name in ("micropip", "packaging"):
    shutil.copytree(f"/site/{name}", f"{site.getsitepackages()[0]}/{name}")
importlib.invalidate_caches()
import micropip
await micropip.install([f"emfs:{path}" for path in glob.glob("/dependencies/*.whl")], deps=False)
await micropip.install([f"emfs:{path}" for path in glob.glob("/project/*.whl")])
import tallycheck
print(tallycheck.table(method="bayes-rla", ballots=100000, risk=0.1, sizes="200")["k_plus"])
`);

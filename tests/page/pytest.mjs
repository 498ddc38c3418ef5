// Runs pytest on the page's Pyodide: node pytest.mjs RUNTIME ROOT LIBRARIES [ARGUMENT …]
// LIBRARIES are those of the native Python. They come last, so only the pure ones are taken from there.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadPyodide } from "pyodide";

const [runtime, root, libraries, ...args] = process.argv.slice(2);
const data = Object.entries(process.env).filter(([name]) => ["RMES_REFERENCE", "RMES_REAL"].includes(name));
const pyodide = await loadPyodide({
  indexURL: runtime,
  env: Object.fromEntries(data.map(([name]) => [name, `/${name}`])),
});
for (const [name, folder] of [["project", root], ["libraries", libraries], ...data]) {
  pyodide.mountNodeFS(`/${name}`, folder);
}
const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
for (const folder of [runtime, join(root, "rmes_xl", "page", "vendor")]) {
  for (const wheel of readdirSync(folder).filter((name) => name.endsWith(".whl"))) {
    pyodide.unpackArchive(new Uint8Array(readFileSync(join(folder, wheel))), "zip", { extractDir });
  }
}
process.exitCode = pyodide.runPython(`
import json, os, sys
os.chdir("/project")
os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
sys.dont_write_bytecode = True
sys.path += ["/project", "/libraries"]
import pytest
int(pytest.main(["-p", "no:cacheprovider", "-p", "no:faulthandler", "--capture=sys", *json.loads(${JSON.stringify(JSON.stringify(args))})]))
`);

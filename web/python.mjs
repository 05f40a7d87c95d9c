// Runs a Python script under Pyodide in Node. Its one argument is the JSON that `python_command` in build.py makes.
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const job = JSON.parse(process.argv[2]);
const { loadPyodide } = await import(pathToFileURL(join(job.pyodide, "pyodide.mjs")));
const pyodide = await loadPyodide({ stdLibURL: job.stdlib });
for (const [name, root] of Object.entries(job.mounts)) {
  pyodide.FS.mkdir(`/${name}`);
  pyodide.FS.mount(pyodide.FS.filesystems.NODEFS, { root }, `/${name}`);
}
pyodide.globals.set("job", pyodide.toPy(job));
try {
  process.exitCode = pyodide.runPython(`
import runpy, sys
sys.path[:0] = [f"/{name}" for name in job["mounts"]]
sys.argv, status = job["argv"], 0
try:
    runpy.run_path(sys.argv[0], run_name="__main__")
except SystemExit as end:
    status = int(end.code or 0)
status`);
} catch (error) {
  console.error(error.message); // Left uncaught, it would come with a line of a million characters.
  process.exitCode = 1;
}

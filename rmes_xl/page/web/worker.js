// Runs Python away from the page, which so never freezes. It is given the runtime, and fetches nothing.

const IN_MEMORY = "https://runtime.invalid/";

/** @type {(asked: Asked) => Promise<Reply>} */
let act;

/** From a data: address, since WebKit refuses a blob here. @param {Start["runtime"]} runtime @param {string} name */
function load(runtime, name) {
  const source = `${new TextDecoder().decode(runtime[name])}\n//# sourceURL=${name}`;
  return import(`data:text/javascript,${encodeURIComponent(source)}`);
}

/** @param {Start} start */
async function startPython({ runtime, packages, lock }) {
  // Pyodide takes its own files by fetching them. It gets the copies whose hashes were checked.
  globalThis.fetch = async (address) => {
    const content = runtime[String(address).replace(IN_MEMORY, "")];
    return new Response(content, { status: content ? 200 : 404, headers: { "Content-Type": "application/wasm" } });
  };
  /** @type {typeof import("pyodide")} */
  const { loadPyodide } = await load(runtime, "pyodide.mjs");
  const createPyodideModule = (await load(runtime, "pyodide.asm.mjs")).default;
  const pyodide = await loadPyodide({ indexURL: IN_MEMORY, lockFileContents: lock, createPyodideModule });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  const wheels = Object.keys(runtime).filter((name) => name.endsWith(".whl"));
  const ours = Uint8Array.from(atob(packages), (character) => character.charCodeAt(0));
  for (const archive of [...wheels.map((name) => runtime[name]), ours]) {
    pyodide.unpackArchive(archive, "zip", { extractDir });
  }
  return pyodide;
}

/** @param {Start} start */
async function open(start) {
  const pyodide = await startPython(start);
  // scipy is slow to load: better now, while the user looks for a file, than in the middle of the plan.
  const session = pyodide.runPython("import scipy.special; from rmes_xl.page.session import Session; Session()");
  let given = 0;

  /** Python says what is wrong with a file that is not there. @param {File} file */
  async function store(file) {
    const folder = `/tmp/given/${given++}`;
    const path = `${folder}/${file.name}`;
    const content = file.size <= start.largestFile && (await file.arrayBuffer().catch(() => false));
    pyodide.FS.mkdirTree(folder);
    if (content instanceof ArrayBuffer) pyodide.FS.writeFile(path, new Uint8Array(content));
    return { path, size: file.size };
  }

  act = async (asked) => {
    const files = await Promise.all(asked.files.map(store));
    const { download, ...reply } = JSON.parse(session.act(JSON.stringify({ ...asked, files })));
    if (!download) return reply;
    const content = new Uint8Array(pyodide.FS.readFile(download));
    pyodide.FS.unlink(download);
    return { ...reply, download: new File([content], download.split("/").pop(), { type: "application/octet-stream" }) };
  };
}

addEventListener("message", async ({ data }) => {
  try {
    postMessage({ reply: await ("runtime" in data ? open(data) : act(data)) });
  } catch (error) {
    postMessage({ error: String(error) });
  }
});

// Downloads the runtime, checks it, and talks to the worker that runs it.

const SILENCE = 30_000; // milliseconds with no byte, after which a download has failed

class PythonFailure extends Error {
  /** @param {Failure} reason @param {unknown} [cause] */
  constructor(reason, cause) {
    super(reason, { cause });
    this.reason = reason;
  }
}

/** @param {string} address @param {Pinned} file @param {(bytes: number) => void} arrived */
async function fetchWhole(address, file, arrived) {
  const stop = new AbortController();
  let silence = setTimeout(() => stop.abort(), SILENCE);
  try {
    const response = await fetch(address + file.name, { credentials: "omit", signal: stop.signal });
    if (!response.ok || !response.body) throw new Error(`${file.name}: ${response.status}`);
    const counter = new TransformStream({
      transform(piece, stream) {
        clearTimeout(silence);
        silence = setTimeout(() => stop.abort(), SILENCE);
        arrived(piece.length);
        stream.enqueue(piece);
      },
    });
    return await new Response(response.body.pipeThrough(counter)).arrayBuffer();
  } catch (error) {
    throw new PythonFailure("unreachable", error);
  } finally {
    clearTimeout(silence);
  }
}

/** @param {ArrayBuffer} content */
async function sha256(content) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", content));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {Settings} settings @param {(share: number) => void} progress */
// biome-ignore lint/correctness/noUnusedVariables: page.js calls it
async function downloadRuntime({ address, files }, progress) {
  if (!crypto.subtle) throw new PythonFailure("insecure");
  const total = files.reduce((sum, file) => sum + file.size, 0);
  let received = 0;
  /** @type {Start["runtime"]} */
  const runtime = {};
  // One at a time, so that none is still arriving after another has failed.
  for (const file of files) {
    runtime[file.name] = await fetchWhole(address, file, (bytes) => {
      received += bytes;
      progress(received / total);
    });
    if ((await sha256(runtime[file.name])) !== file.sha256) throw new PythonFailure("altered");
  }
  return runtime;
}

/**
 * Starts Python, and gives the function that asks it one thing at a time.
 * @param {Settings} settings @param {Start["runtime"]} runtime @param {string} packages
 */
// biome-ignore lint/correctness/noUnusedVariables: page.js calls it
async function startWorker({ worker: source, lock, largestFile }, runtime, packages) {
  // A page opened from a file may start a worker from a data: address, and not from a blob.
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });

  /** @param {Start | Asked} message @param {Transferable[]} [moved] @returns {Promise<Reply>} */
  function ask(message, moved = []) {
    return new Promise((resolve, reject) => {
      /** @param {unknown} cause */
      const fail = (cause) => {
        worker.terminate();
        reject(new PythonFailure("stopped", cause));
      };
      worker.onmessage = ({ data }) => (data.error ? fail(data.error) : resolve(data.reply));
      worker.onerror = (event) => fail(event.message);
      worker.postMessage(message, moved);
    });
  }

  await ask({ runtime, packages, lock, largestFile }, Object.values(runtime));
  return ask;
}

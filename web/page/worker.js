// Loads Python and gfkit, and answers one text at a time. The page stops it by ending it.
// Besides the messages of answers.py it sends "loading", "ready", "command", "done", and "dead" as its last.

async function fetched(file, options) {
  const response = await fetch(file, options);
  if (!response.ok) throw new Error(`${file}: ${response.status} ${response.statusText}`);
  return response;
}

async function inflated(file, count) {
  const counting = new TransformStream({
    transform(chunk, output) {
      count(chunk.length);
      output.enqueue(chunk);
    },
  });
  const stream = (await fetched(file)).body.pipeThrough(counting).pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// A tar file has a header of 512 bytes before each file, and ends with zeros.
function unpack(tar, folder, files) {
  const decoder = new TextDecoder();
  const made = new Set();
  for (let at = 0; tar[at]; ) {
    const field = (start, length) => decoder.decode(tar.subarray(at + start, at + start + length)).split("\0")[0];
    const path = [folder, field(345, 155), field(0, 100)].filter(Boolean).join("/");
    const size = parseInt(field(124, 12), 8);
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!made.has(parent)) files.mkdirTree(parent);
    made.add(parent);
    files.writeFile(path, tar.subarray(at + 512, at + 512 + size), { canOwn: true });
    at += 512 + 512 * Math.ceil(size / 512);
  }
}

async function load() {
  const site = await (await fetched("gfkit-site.json", { cache: "no-cache" })).json();
  const packs = Object.entries(site.packs);
  const total = packs.reduce((sum, [, pack]) => sum + pack.size, 0);
  let done = 0;
  const count = (bytes) => postMessage({ kind: "loading", share: (done += bytes) / total });
  const stdLibURL = new URL(site.stdlib, location).href;
  const [pyodide, ...tars] = await Promise.all([
    import(`./${site.pyodide}/pyodide.mjs`).then((module) => module.loadPyodide({ stdLibURL })),
    ...packs.map(([, pack]) => inflated(pack.file, count)),
  ]);
  packs.forEach(([name], index) => {
    unpack(tars[index], `/${name}`, pyodide.FS);
    pyodide.pyimport("sys").path.insert(0, `/${name}`);
  });
  pyodide.runPython("import gc; gc.set_threshold(200_000)"); // As the command does.
  return pyodide.pyimport("answers");
}

const loaded = load();
loaded.then(
  () => postMessage({ kind: "ready" }),
  (error) => postMessage({ kind: "dead", cause: String(error) }),
);

onmessage = async ({ data: text }) => {
  const answers = await loaded;
  try {
    postMessage({ kind: "command", name: answers.command_for(text) });
    answers.answer(text, (message) => postMessage(JSON.parse(message)));
    postMessage({ kind: "done" });
  } catch (error) {
    // Python's MemoryError, or what leaves Python unusable: FLINT gave up for lack of memory, or the stack is full.
    postMessage({ kind: "dead", cause: String(error) });
  }
};

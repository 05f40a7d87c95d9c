// The page: it hands the text to the worker, and shows what comes back. The user's text is only ever set as text.

const LONGEST_LINK = 30_000; // Characters after the #, which a browser sends to no host.
const LARGEST_FILE = 20_000_000;
const PATIENCE = 20; // Seconds, after which the command is named too.

const [box, status, detail, bar, parts, error, local, copying, stop, file] =
  "text status detail bar parts error local copying stop file".split(" ").map((id) => document.getElementById(id));

let worker = null;
let isReady = false;
let job = null; // The run that is shown: its text, its command, and what can be copied.

function say(text, share) {
  status.textContent = text;
  detail.textContent = "";
  bar.hidden = isReady ? !job?.isRunning : !worker;
  if (share < 1) bar.value = share;
  else bar.removeAttribute("value");
}

function replaceWorker() {
  worker?.terminate();
  const own = (worker = new Worker("worker.js", { type: "module" }));
  isReady = false;
  own.onmessage = ({ data }) => own === worker && heard[data.kind](data);
  own.onerror = (event) => own === worker && heard.dead({ cause: event.message ?? "its worker did not start" });
}

const seconds = () => (performance.now() - job.start) / 1000;

const heard = {
  loading({ share }) {
    if (!job || job.isRunning) say(share < 1 ? "Loading gfkit" : "Starting gfkit", share);
  },
  ready() {
    isReady = true;
    say(job ? status.textContent : "Ready");
  },
  command({ name }) {
    Object.assign(job, { command: name, start: performance.now() });
    say("Working");
  },
  progress({ activity, done, total }) {
    job.doing = [activity, done && total ? `${done}/${total}` : ""].join(" ");
  },
  part({ html }) {
    job.doing = "";
    parts.insertAdjacentHTML("beforeend", html);
    for (const details of parts.querySelectorAll(".tools details:not(:has(button))")) {
      const button = Object.assign(document.createElement("button"), { textContent: "Copy" });
      button.onclick = () => copy(button, details.querySelector("pre").textContent);
      details.append(button);
    }
  },
  whole({ text, latex }) {
    job.copies = { ...job.copies, text, latex };
    copying.hidden = false;
  },
  "too large"() {
    job.isTooLarge = true;
    nameCommand("Part of this is too large for the browser");
  },
  error(message) {
    job.hasFailed = true;
    showError(message);
  },
  done() {
    if (!job.isTooLarge) local.hidden = true;
    end(job.hasFailed ? "Not done" : `Done in ${seconds().toFixed(1)} s`);
  },
  dead({ cause }) {
    console.warn(cause);
    if (isReady && job?.isRunning) {
      if (/call stack|recursion/i.test(cause)) nameCommand("This is too large for the browser's stack");
      else if (/memory|abort|unreachable/i.test(cause)) nameCommand("This is too large for the browser's memory");
      else nameCommand(`This failed in the browser (${cause.slice(0, 200)})`);
      replaceWorker();
    } else {
      worker.terminate();
      [worker, isReady] = [null, false];
      showError({ cause: `gfkit could not be loaded: ${cause}`, remedy: "Run tries again. It needs a recent browser." });
    }
    end("Not done");
  },
};

function run() {
  const text = box.value.toWellFormed?.() ?? box.value;
  if (!text.trim()) return box.focus();
  const hash = encodeURIComponent(text).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16)}`);
  const fits = hash.length <= LONGEST_LINK;
  if (addressed() !== text) history.pushState(null, "", fits ? `#${hash}` : location.pathname + location.search);
  clear();
  if (!worker) replaceWorker();
  job = { text, command: "report", isRunning: true, copies: { link: location.href } };
  copying.querySelector("[data-copy=link]").hidden = !fits;
  stop.disabled = false;
  say(isReady ? "Working" : "Starting gfkit");
  worker.postMessage(text);
}

function clear() {
  if (job?.isRunning) replaceWorker();
  job = null;
  parts.replaceChildren();
  error.hidden = local.hidden = copying.hidden = stop.disabled = true;
}

function end(text) {
  if (job) job.isRunning = false;
  if (document.activeElement === stop) box.focus();
  stop.disabled = true;
  say(text);
}

function nameCommand(title) {
  const isShort = job.text.length < 200 && !/['\n]|^-/.test(job.text) && job.command === "report";
  const [heading, advice, command] = local.children;
  heading.textContent = title;
  advice.textContent = "Installed on your own machine, gfkit is faster and has more memory. " +
    (isShort ? "There, run:" : "There, save the text as input.txt, and run:");
  command.textContent = `gfkit ${job.command} ${isShort ? `'${job.text}'` : "input.txt"}`;
  local.hidden = false;
}

function showError({ cause, remedy, line, column }) {
  const [heading, excerpt, advice] = error.children;
  heading.textContent = line ? `Line ${line}, column ${column}: ${cause}` : cause;
  advice.textContent = remedy ?? "";
  excerpt.replaceChildren();
  error.hidden = false;
  const lines = line ? job.text.split("\n") : [];
  if (!(line <= lines.length)) return;
  const letters = [...lines[line - 1]]; // As Python counts them.
  const piece = (from, to) => letters.slice(Math.max(from, 0), to).join("");
  const mark = Object.assign(document.createElement("mark"), { textContent: piece(column - 1, column) || " " });
  excerpt.append(piece(column - 61, column - 1), mark, piece(column, column + 60));
  if (box.value !== job.text) return;
  const at = [...lines.slice(0, line - 1), piece(0, column - 1)].join("\n").length;
  box.focus();
  box.setSelectionRange(at, at + piece(column - 1, column).length);
}

async function copy(button, text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page that is served without https has only the older way.
    document.addEventListener("copy", (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    }, { once: true });
    document.execCommand("copy");
  }
  const label = (button.dataset.label ??= button.textContent);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = label), 1200);
}

async function open(chosen) {
  if (!chosen) return;
  if (chosen.size > LARGEST_FILE) {
    const remedy = "Give it to gfkit on your own machine: gfkit report FILE, or gfkit check FILE for a certificate.";
    return showError({ cause: `${chosen.name} is over the page's limit of ${LARGEST_FILE / 1e6} MB`, remedy });
  }
  const bytes = new Uint8Array(await chosen.arrayBuffer());
  box.value = new TextDecoder({ 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8").decode(bytes);
  run();
}

function addressed() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return location.hash.slice(1);
  }
}

function follow() {
  box.value = addressed();
  clear();
  say(isReady ? "Ready" : "Loading gfkit");
  run();
}

document.getElementById("run").onclick = run;
document.getElementById("open").onclick = () => file.click();
file.onchange = () => open(file.files[0]).finally(() => (file.value = ""));
stop.onclick = () => {
  replaceWorker();
  end("Stopped");
};
for (const button of document.querySelectorAll("#examples button")) {
  button.onclick = () => {
    box.value = button.value;
    run();
  };
}
for (const button of copying.children) button.onclick = () => copy(button, job.copies[button.dataset.copy]);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
});
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") open(event.dataTransfer.files[0]);
  });
}
addEventListener("hashchange", follow);
setInterval(() => {
  if (!job?.isRunning || !job.start) return;
  detail.textContent = `${seconds().toFixed(0)} s ${job.doing ? `· ${job.doing}` : ""}`;
  if (seconds() > PATIENCE && local.hidden) nameCommand("This is taking long");
}, 200);

replaceWorker();
if (location.hash) follow();

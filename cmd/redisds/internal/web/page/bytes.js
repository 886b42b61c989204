// The tab "Your bytes": a pasted payload, or the report and the keys of an RDB file.

import * as api from "./api.js";
import { byId, choice, element, make, onSubmit, press, showText } from "./dom.js";
import { setLink } from "./link.js";
import { picture, widthIn } from "./picture.js";
import { enqueue } from "./tasks.js";

/** The handler holds a whole file in memory. */
const largestFile = 512 * 2 ** 20;

const defaultRelease = "7.4";

const payloadField = byId("dump", HTMLTextAreaElement);
const filterField = byId("key-filter", HTMLInputElement);
const release = byId("bytes-profile", HTMLSelectElement);

/** @typedef {{name: string, bytes: Blob, problem: string}} OpenFile */

/** What is explained: a payload, or a key of a file, or nothing if a file has no key to show.
 * @typedef {{payload: string} | {file: OpenFile, key?: api.FileKey}} Subject */

/** @type {Subject} */
let subject = { payload: payloadField.value };

/** The keys that have a button.
 * @type {api.FileKey[]} */
let listed = [];

/** A link cannot hold a file, so it then names only the tab. */
function showLink() {
  const link = new URLSearchParams({ dump: "payload" in subject ? subject.payload : "" });
  if (release.value !== defaultRelease) link.set("profile", release.value);
  setLink("bytes", link);
}

/**
 * @param {string} title
 * @param {string} warning
 * @param {(open?: api.Span[]) => Promise<api.Explanation>} explain
 */
async function showExplanation(title, warning, explain) {
  const { Stored, Loaded, Problem } = await explain();
  element("subject").textContent = `${title}, as it is stored`;
  showText("damage", [warning, Problem].join("\n").trim());
  element("stored").replaceChildren(picture(Stored, async (open) => (await explain(open)).Stored));
  const loaded = Loaded && picture(Loaded, async (open) => (await explain(open)).Loaded);
  element("loaded").replaceChildren(loaded || make("p", { className: "hint" }, "It cannot be loaded."));
  element("explanation").hidden = false;
}

export async function show() {
  const [shown, width] = [subject, widthIn(element("bytes"))];
  const key = "file" in shown ? shown.key : undefined;
  showLink();
  const chosen = listed.findIndex((other) => key && other.Name === key.Name && other.Database === key.Database && other.Skip >= key.Skip);
  press(element("file-keys"), (_, i) => i === chosen);
  try {
    if ("payload" in shown) {
      await showExplanation("The payload", "", (open) => api.explainPayload(shown.payload, release.value, width, open));
    } else if (key) {
      const warning = shown.file.problem && `The file has a fault, so this may not be what was saved: ${shown.file.problem}`;
      await showExplanation(`${key.Label} of ${shown.file.name}`, warning, (open) => api.explainKey(shown.file.bytes, key, release.value, width, open));
    } else {
      element("explanation").hidden = true;
    }
  } catch (error) {
    element("explanation").hidden = true;
    throw error;
  }
}

/**
 * Explains what the reader has asked for, and scrolls to it if it is low on the screen.
 * @param {Subject} next
 */
const explain = (next) => enqueue(async () => {
  subject = next;
  await show();
  reveal();
});

function reveal() {
  if (element("explanation").getBoundingClientRect().top > innerHeight / 2) element("explanation").scrollIntoView();
}

/**
 * Lists the keys that match the filter, and draws the first.
 * @param {OpenFile} file
 */
async function listKeys(file) {
  // The handler refuses only a file that it cannot read, and the page has said so already.
  const { Keys, More } = await api.keys(file.bytes, filterField.value).catch((error) => {
    if (!(error instanceof api.Refusal)) throw error;
    return { Keys: null, More: false };
  });
  listed = Keys ?? [];
  element("file-keys").replaceChildren(...listed.map((key) => choice(key.Label, () => explain({ file, key }))));
  if (listed.length === 0) element("file-keys").append("No key was found.");
  showText("more-keys", More ? `These are the first ${listed.length} keys. Type more of a name to find others.` : "");
  subject = { file, key: listed[0] };
  await show();
}

/**
 * @param {OpenFile} file
 * @param {api.ReportLine} line
 */
const reportLine = (file, { Text, Key }) =>
  Key ? make("button", { type: "button", title: "Draw this key", onclick: () => explain({ file, key: Key }) }, Text) : Text;

/**
 * Shows a file's report and its first keys. The keys before any damage can still be drawn.
 * @param {File} chosen
 */
export async function openFile(chosen) {
  const { name, size } = chosen;
  if (size > largestFile) throw new Error(`${name} is over 512 MiB. The command "redisds rdb report" reads a file of any size.`);
  // The browser refuses to read a file again once it has changed, so the page keeps a copy.
  const contents = await chosen.arrayBuffer().catch((error) => Promise.reject(new Error(`${name} cannot be read: ${error.message}`)));
  const file = { name, bytes: new Blob([contents]), problem: "" };
  const report = await api.report(file.bytes).catch((error) => {
    if (!(error instanceof api.Refusal)) throw error;
    file.problem = error.message;
    return [];
  });
  element("file-name").textContent = name;
  showText("file-problem", file.problem);
  element("report").replaceChildren(...report.map((line) => reportLine(file, line)));
  element("report-view").hidden = report.length === 0;
  element("file-keys").replaceChildren();
  element("file-view").hidden = false;
  filterField.value = "";
  onSubmit("key-form", () => enqueue(() => listKeys(file).then(reveal)));
  subject = { file };
  await show();
  await listKeys(file);
}

/** @param {URLSearchParams} link */
export function open(link) {
  const payload = link.get("dump");
  if (payload) {
    payloadField.value = payload;
    subject = { payload };
  }
  release.value = link.get("profile")?.replace(/^redis-/, "") ?? "";
  release.value ||= defaultRelease;
  return show();
}

/** @param {api.Catalogue} catalogue */
export function start({ Profiles }) {
  release.append(...Profiles.map((p) => new Option(p.Title, p.Name, false, p.Name === defaultRelease)));
  release.onchange = () => enqueue(show);
  onSubmit("dump-form", () => explain({ payload: payloadField.value }));
  const chooser = byId("file", HTMLInputElement);
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    if (file) enqueue(() => openFile(file));
    chooser.value = ""; // so that the same file can be chosen again
  };
}

// The prompt and its pictures. The tab "Eras" is the same prompt with two panes.

import * as api from "./api.js";
import * as clock from "./clock.js";
import { element, make, press, showText } from "./dom.js";
import { giveBack, startEditor } from "./editor.js";
import { examples, opening } from "./examples.js";
import { keepForBack, setLink } from "./link.js";
import { Pane } from "./pane.js";
import { enqueue } from "./tasks.js";

/**
 * @typedef {object} State
 * @property {api.Line[]} lines the history
 * @property {number} step the index of the line that is shown, or -1
 * @property {string} view
 * @property {string} key the key that the reader has picked at this step, if any
 * @property {api.Setup[]} setups one for each pane
 * @property {boolean} eras whether the second pane is shown
 */

/** @type {api.Setup[]} */
const defaultSetups = [{ Profile: "7.2", Settings: [] }, { Profile: "6.2", Settings: [] }];

/** @type {State} */
let state = {
  lines: [],
  step: -1,
  view: "memory",
  key: "",
  setups: defaultSetups,
  eras: false,
};

/** The indexes of the lines that are steps. A comment or a pasted reply is not one.
 * @type {number[]} */
let steps = [];

/** @type {Pane[]} */
const panes = [];

/** The names in a link of each pane's release and thresholds. */
const linkNames = [["profile", "config"], ["vs", "vsconfig"]];

/** Whether the page is still playing its opening commands. */
let playing = false;

/**
 * Changes the state and shows it. If the handler refuses the change, the state stays as it was.
 * @param {Partial<State>} change
 */
async function update(change) {
  const next = { ...state, ...change };
  if (next.eras && !state.eras) element("examples").removeAttribute("open"); // it would push the pictures down
  element("prompt").classList.toggle("eras", next.eras);
  panes[1].root.hidden = !next.eras;
  /** @type {api.Scene[]} */
  const scenes = [];
  /** @type {(i: number, open?: api.Span[]) => Promise<api.Scene>} */
  const run = (i, open) => api.run(next.setups[i], next.lines, next.step, next.view, next.key, panes[i].width, open);
  for (const [i, pane] of panes.entries()) {
    if (!pane.root.hidden) scenes.push(await run(i));
  }
  steps = scenes[0].Results.flatMap((result, i) => (result ? [i] : []));
  const position = steps.filter((step) => step <= next.step).length;
  state = { ...next, step: steps[position - 1] ?? -1 };
  scenes.forEach((scene, i) => panes[i].show(scene, state.step, async (open) => (await run(i, open)).SVG));
  showLog(scenes[0].Results);
  press(element("views"), (button) => button.value === state.view);
  element("position").textContent = `${position} of ${steps.length}`;
  element("back").ariaDisabled = String(position <= 1);
  element("forward").ariaDisabled = String(position === steps.length);
  element("share").textContent = "Copy link";
  if (!playing) showLink();
}

/** @param {api.Scene["Results"]} results */
function showLog(results) {
  const items = steps.map((step) =>
    make("li", { onclick: () => enqueue(() => update({ step, key: "" })), ariaCurrent: step === state.step ? "step" : null },
      make("b", {}, state.lines[step].Text),
      make("pre", { className: results[step]?.Failed ? "failed" : "" }, results[step]?.Reply ?? "")));
  const log = element("log");
  log.replaceChildren(...items);
  const shown = items[steps.indexOf(state.step)];
  if (shown) log.scrollTop = shown.offsetTop - Math.max(log.clientHeight - shown.offsetHeight, 0);
}

/** @param {string} text */
const linesOf = (text) => text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");

/**
 * Makes a change that runs some text. If that fails, the text goes into the command's field.
 * @param {string} text
 * @param {Partial<State>} change
 */
const updateOrGiveBack = (text, change) => update(change).catch((error) => {
  giveBack(text);
  throw error;
});

/**
 * Adds lines to the end of the history.
 * @param {string} text
 */
async function append(text) {
  const [At, oldSteps] = [clock.now(), steps.length];
  const lines = [...state.lines, ...linesOf(text).map((Text) => ({ Text, At }))];
  await updateOrGiveBack(text, { lines, step: lines.length - 1, key: "" });
  if (steps.length === oldSteps && text.trim() !== "") showText("message", "Nothing ran: that looks like a comment or a reply.");
}

/** Empties the history, and restores the default thresholds. */
function clear() {
  keepForBack();
  clock.resume([]);
  return update({ lines: [], step: -1, key: "", setups: state.setups.map((setup) => ({ ...setup, Settings: [] })) });
}

/** @param {number} by */
function move(by) {
  const step = steps[steps.indexOf(state.step) + by];
  return step === undefined ? undefined : update({ step, key: "" });
}

function showLink() {
  const { lines, step, view, key, setups, eras } = state;
  const link = new URLSearchParams({ run: lines.map((line) => line.Text).join("\n") });
  setups.slice(0, eras ? 2 : 1).forEach((setup, i) => {
    link.set(linkNames[i][0], setup.Profile);
    for (const { Name, Value } of setup.Settings) link.append(linkNames[i][1], `${Name} ${Value}`);
  });
  if (view !== "memory") link.set("view", view);
  if (step !== (steps.at(-1) ?? -1)) link.set("step", String(step));
  if (key !== "") link.set("key", key);
  if (lines.length > 0) link.set("at", clock.formatTimes(lines));
  setLink("prompt", link);
}

/**
 * Returns the setup that a link gives one pane. If the handler refuses that setup, it shows
 * the reason and returns the default, so that the link's commands can still run.
 * @param {URLSearchParams} link
 * @param {number} side
 */
function setupOf(link, side) {
  const [profile, config] = linkNames[side];
  const fallback = defaultSetups[side];
  const setup = {
    Profile: link.get(profile) ?? fallback.Profile,
    Settings: link.getAll(config).map((setting) => {
      const [Name, Value = ""] = setting.split(" ");
      return { Name, Value };
    }),
  };
  return api.run(setup, [], -1, "memory", "", panes[side].width).then(() => setup, (/** @type {Error} */ error) => {
    showText("message", `${error.message}\nThe page uses Redis ${fallback.Profile} and its default thresholds instead.`);
    return fallback;
  });
}

/**
 * Returns the lines of a link. If its times are not valid, it says so and does without them.
 * @param {URLSearchParams} link
 */
function historyOf(link) {
  const texts = linesOf(link.get("run") ?? "");
  const lines = clock.withTimes(texts, link.get("at") ?? "");
  if (!lines) showText("message", 'The times in the link\'s field "at" are not valid, so its commands all run at one instant.');
  return lines ?? clock.withTimes(texts, "") ?? [];
}

/**
 * Shows the state that a link holds.
 * @param {URLSearchParams} link
 */
export async function open(link) {
  playing = false;
  const lines = historyOf(link);
  const setups = [await setupOf(link, 0), await setupOf(link, 1)];
  const wanted = Number.parseInt(link.get("step") ?? "");
  const step = wanted >= 0 && wanted < lines.length ? wanted : lines.length - 1;
  const [view, key] = [link.get("view") ?? "memory", link.get("key") ?? ""];
  await updateOrGiveBack(link.get("run") ?? "", { lines, step, setups, view, key, eras: link.has("vs") });
  clock.resume(lines);
}

/** @param {boolean} eras */
export const show = (eras) => update({ eras });

/** Plays the opening commands, until they end or the reader does anything. */
export async function play() {
  const pause = 2000;
  playing = true;
  const stop = () => {
    if (playing && !element("prompt").hidden) showLink();
    playing = false;
  };
  for (const event of ["pointerdown", "keydown", "paste"]) addEventListener(event, stop, { once: true, capture: true });
  const next = async (/** @type {number} */ i) => {
    if (!playing || i === opening.length || element("prompt").hidden) return;
    await append(opening[i]);
    setTimeout(() => enqueue(() => next(i + 1), true), pause);
  };
  await next(0);
}

async function share() {
  showLink();
  const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  element("share").textContent = copied ? "Copied" : "Copy the address bar";
}

/** @param {api.Catalogue} catalogue */
export function start({ Profiles }) {
  const run = (/** @type {string} */ text) => {
    playing = false;
    enqueue(() => append(text));
  };
  const pick = (/** @type {string} */ key) => enqueue(() => update({ key, view: state.view === "keyspace" ? "memory" : state.view }));
  for (const side of [0, 1]) {
    const onSetup = (/** @type {(old: api.Setup) => api.Setup} */ change) => enqueue(() => {
      const setups = state.setups.map((old, i) => (i === side ? change(old) : old));
      return update({ setups }).finally(() => panes[side].resetFields()); // the change may be refused
    });
    panes.push(new Pane(Profiles, onSetup, pick));
  }
  element("panes").append(...panes.map((pane) => pane.root));
  startEditor({
    run,
    history: () => steps.map((step) => state.lines[step].Text),
    complete: (line) => api.complete(state.setups[0], state.lines, line),
  });
  for (const button of element("views").querySelectorAll("button")) {
    button.onclick = () => enqueue(() => update({ view: button.value }));
  }
  element("back").onclick = () => enqueue(() => move(-1));
  element("forward").onclick = () => enqueue(() => move(1));
  element("clear").onclick = () => enqueue(clear);
  element("share").onclick = share;
  for (const [title, fields] of Object.entries(examples)) {
    element("example-list").append(make("li", {}, make("a", { href: `#${new URLSearchParams(fields)}` }, title)));
  }
  element("examples").toggleAttribute("open", matchMedia("(min-width: 861px)").matches);
}

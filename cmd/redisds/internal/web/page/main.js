// Starts the page, and switches between its tabs.

import * as api from "./api.js";
import { stop } from "./backend.js";
import * as bytes from "./bytes.js";
import { element, find, press } from "./dom.js";
import { keepForBack, lastLink } from "./link.js";
import * as prompt from "./prompt.js";
import { enqueue } from "./tasks.js";
import * as tour from "./tour.js";

const sections = { prompt, tour, bytes };

/** The sections that have been shown since the page was loaded.
 * @type {Set<string>} */
const visited = new Set();

const tabs = /** @type {const} */ ({
  prompt: { section: "prompt", show: () => prompt.show(false) },
  eras: { section: "prompt", show: () => prompt.show(true) },
  tour: { section: "tour", show: tour.show },
  bytes: { section: "bytes", show: bytes.show },
});

/** @typedef {keyof typeof tabs} Tab */

/** @type {Tab} */
let current = "prompt";

/** @param {Tab} tab */
function select(tab) {
  current = tab;
  visited.add(tabs[tab].section);
  for (const { section } of Object.values(tabs)) element(section).hidden = section !== tabs[tab].section;
  press(find(document, "nav", HTMLElement), (button) => button.id === `tab-${tab}`);
}

/**
 * Goes to a tab, which is as the reader left it, even before a reload.
 * @param {Tab} tab
 */
async function switchTo(tab) {
  const { section, show } = tabs[tab];
  const link = visited.has(section) ? undefined : lastLink(section);
  if (tab !== current) keepForBack();
  select(tab);
  if (link) await sections[section].open(link);
  await show();
}

/**
 * Shows what the part of an address after its # asks for.
 * @param {string} hash
 */
function follow(hash) {
  const link = new URLSearchParams(hash.slice(1));
  if (link.has("tour")) {
    select("tour");
    return tour.open(link);
  }
  if (link.has("dump")) {
    select("bytes");
    return bytes.open(link);
  }
  select(link.has("vs") ? "eras" : "prompt");
  return link.has("run") || link.has("vs") ? prompt.open(link) : prompt.open(link).then(prompt.play);
}

function listen() {
  for (const tab of /** @type {Tab[]} */ (Object.keys(tabs))) {
    element(`tab-${tab}`).onclick = () => enqueue(() => switchTo(tab));
  }
  element("stop").onclick = stop;
  addEventListener("hashchange", ({ newURL }) => enqueue(() => follow(new URL(newURL).hash)));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    enqueue(() => {
      if (current !== "bytes") keepForBack();
      select("bytes");
      return bytes.openFile(file);
    });
  });

  // Pictures are drawn for a width, so they are drawn again when the window has stopped changing size.
  let width = innerWidth;
  let timer = 0;
  addEventListener("resize", () => {
    if (innerWidth === width) return;
    width = innerWidth;
    clearTimeout(timer);
    timer = setTimeout(() => enqueue(() => tabs[current].show(), true), 150);
  });
}

enqueue(async () => {
  const catalogue = await api.catalogue().finally(() => (element("loading").hidden = true));
  for (const part of Object.values(sections)) part.start(catalogue);
  listen();
  enqueue(() => follow(location.hash));
});

// The tab "Mechanisms": the topics of the tour, a step at a time.

import * as api from "./api.js";
import { byId, choice, element, make, onSubmit, press, showText } from "./dom.js";
import { setLink } from "./link.js";
import { picture, widthIn } from "./picture.js";
import { enqueue } from "./tasks.js";

const inputField = byId("tour-input", HTMLInputElement);

/** @type {api.Topic[]} */
let topics = [];

/** @type {api.Lesson} */
let lesson = { Topic: "rehash", Steps: [], Problem: "" };
let input = "";
let step = 0;

/**
 * Runs a topic, on its own example if the input is empty, and shows one of its steps.
 * @param {string} name
 * @param {string} words
 * @param {number} at
 */
async function load(name, words, at) {
  lesson = await api.lesson(name, words, widthIn(element("lesson")));
  input = words;
  showText("tour-problem", lesson.Problem && `${lesson.Problem}\nThese are the steps of the prepared example.`);
  const index = topics.findIndex((topic) => topic.Name === lesson.Topic);
  press(element("topics"), (_, i) => i === index);
  element("tour-takes").textContent = topics[index].Takes;
  inputField.placeholder = topics[index].Example;
  inputField.value = input;
  showStep(at);
}

/**
 * Draws a picture of the present step again, with more of it open.
 * @param {number} block
 * @param {number} i
 * @param {api.Span[]} open
 */
async function redraw(block, i, open) {
  const { Steps } = await api.lesson(lesson.Topic, input, widthIn(element("lesson")), open);
  return Steps[step].Blocks[block].SVGs?.[i] ?? "";
}

/** @param {number} at */
function showStep(at) {
  step = Math.min(Math.max(at, 0), lesson.Steps.length - 1);
  const { Title, Blocks } = lesson.Steps[step];
  const blocks = Blocks.map(({ Text, SVGs }, block) =>
    SVGs ? make("div", { className: "pictures" }, ...SVGs.map((svg, i) => picture(svg, (open) => redraw(block, i, open)))) : make("p", {}, Text));
  element("lesson").replaceChildren(make("h2", {}, Title), ...blocks);
  if (element("lesson").getBoundingClientRect().top < 0) element("lesson").scrollIntoView();
  element("tour-position").textContent = `${step + 1} of ${lesson.Steps.length}`;
  element("tour-back").ariaDisabled = String(step === 0);
  element("tour-next").ariaDisabled = String(step === lesson.Steps.length - 1);
  const link = new URLSearchParams({ tour: lesson.Topic });
  if (input) link.set("input", input);
  if (step > 0) link.set("step", String(step));
  setLink("tour", link);
}

/** @param {URLSearchParams} link */
export const open = (link) => load(link.get("tour") ?? "", link.get("input") ?? "", Number.parseInt(link.get("step") ?? "") || 0);

export const show = () => load(lesson.Topic, input, step);

/** @param {api.Catalogue} catalogue */
export function start({ Topics }) {
  topics = Topics;
  for (const { Name, Summary } of topics) {
    element("topics").append(Object.assign(choice(Name, () => enqueue(() => load(Name, "", 0))), { title: Summary }));
  }
  onSubmit("tour-form", () => {
    const words = inputField.value.trim() || inputField.placeholder;
    enqueue(() => load(lesson.Topic, words, 0));
  });
  const move = (/** @type {number} */ by) => () => enqueue(() => (lesson.Steps.length > 0 ? showStep(step + by) : show()));
  element("tour-back").onclick = move(-1);
  element("tour-next").onclick = move(1);
}

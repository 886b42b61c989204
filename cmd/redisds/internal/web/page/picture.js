// Shows an SVG image from the library, and lets the reader point at its fields and nodes.

import { element, make } from "./dom.js";
import { allowOpening } from "./opening.js";

/** @import {Span} from "./api.js" */

const hint = "Point at a byte to see its field, or at a field to see its bytes. The number before a field's name is its offset.";

/**
 * Returns the width that a picture may take in a container.
 * @param {Element} container
 */
export const widthIn = (container) => Math.min(container.clientWidth - 2, 1100);

/**
 * Highlights a field, and describes it or a shortened node at the foot of the page.
 * @param {Element | null | undefined} field
 */
function point(field) {
  document.querySelector(".field.pointed")?.classList.remove("pointed");
  element("pointed").classList.toggle("hint", !field);
  if (!(field instanceof SVGElement)) {
    element("pointed").textContent = hint;
    return;
  }
  if (!field.matches(".field")) {
    element("pointed").textContent = field.querySelector("title")?.textContent ?? "";
    return;
  }
  field.classList.add("pointed");
  const first = Number(field.dataset.offset);
  const last = first + Number(field.dataset.size) - 1;
  const bytes = first === last ? `Byte ${first}` : `Bytes ${first} to ${last}`;
  element("pointed").textContent = `${bytes}, ${field.querySelector("title")?.textContent}`;
}

/**
 * Returns an element that shows an image.
 * @param {string} svg
 * @param {(open: Span[]) => Promise<string>} redraw returns the image with more of it open
 * @param {Span[]} opened
 * @returns {HTMLElement}
 */
export function picture(svg, redraw, opened = []) {
  const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const frame = make("div", { className: "picture", tabIndex: 0 }, image);
  // An image that is too wide shrinks, but only while its text stays readable. Beyond that it scrolls.
  frame.style.setProperty("--natural-width", `${image.getAttribute("width")}px`);
  const fields = [...image.querySelectorAll(".field")];
  allowOpening(frame, async (span) => {
    const open = [...opened, span];
    return picture(await redraw(open), redraw, open);
  });
  point(null);
  frame.onpointerover = ({ target }) => point(target instanceof Element ? target.closest("g:has(> title)") : null);
  // A picture that is wider than the page is scrolled to its first mark.
  requestAnimationFrame(() => {
    const mark = image.querySelector(".outline.marked")?.getBoundingClientRect();
    const view = frame.getBoundingClientRect();
    if (mark && opened.length === 0 && mark.right > view.right) frame.scrollLeft = mark.left - view.left - view.width / 2;
  });
  frame.onkeydown = (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!move || fields.length === 0) return;
    event.preventDefault();
    const at = fields.findIndex((field) => field.classList.contains("pointed"));
    const next = fields[Math.min(Math.max(at + move, 0), fields.length - 1)];
    point(next);
    next.scrollIntoView({ block: "nearest" });
  };
  return frame;
}

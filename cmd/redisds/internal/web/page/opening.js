// Lets the reader open what a picture leaves out, with a click or with the keyboard.

import { enqueue } from "./tasks.js";

/** @import {Span} from "./api.js" */

/**
 * @param {HTMLElement} frame holds the image
 * @param {(span: Span) => Promise<HTMLElement>} reopen returns the frame that takes its place
 */
export function allowOpening(frame, reopen) {
  for (const gap of frame.querySelectorAll(".opens")) {
    if (!(gap instanceof SVGElement)) continue;
    const span = { Of: gap.dataset.of ?? "", From: Number(gap.dataset.from), To: Number(gap.dataset.to) };
    const open = () => enqueue(async () => {
      const next = await reopen(span);
      const scrolled = frame.scrollLeft;
      frame.replaceWith(next);
      next.scrollLeft = scrolled;
      next.focus({ preventScroll: true });
    });
    Object.assign(gap, { tabIndex: 0, role: "button", ariaLabel: `Open ${gap.textContent?.trim()}`, onclick: open });
    gap.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      open();
    };
  }
}

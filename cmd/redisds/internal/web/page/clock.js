// The times of a history's lines, and their form in a link.

/** @import {Line} from "./api.js" */

/** When the lines of a link run if it gives no times, in Unix milliseconds. */
const defaultTime = Date.UTC(2025, 0, 1);

/** How far the history's clock is behind the real one. */
let lag = 0;

export const now = () => Date.now() - lag;

/**
 * Makes the clock go on from the last line, so that no key expires while a link is closed.
 * @param {Line[]} lines
 */
export function resume(lines) {
  const last = lines.at(-1);
  lag = last ? Date.now() - last.At : 0;
}

/**
 * Returns the time of the first line and the wait before each of the others, without any final zeros.
 * @param {Line[]} lines
 */
export const formatTimes = (lines) => lines.map((line, i) => line.At - (lines[i - 1]?.At ?? 0)).join(" ").replace(/( 0)+$/, "");

/**
 * Gives lines the times that formatTimes wrote. It returns nothing if those are not valid.
 * @param {string[]} texts
 * @param {string} times
 * @returns {Line[] | undefined}
 */
export function withTimes(texts, times) {
  const waits = times === "" ? [defaultTime] : times.split(" ").map(Number);
  let At = 0;
  const lines = texts.map((Text, i) => ({ Text, At: (At += waits[i] ?? 0) }));
  return lines.every((line) => Number.isSafeInteger(line.At) && line.At >= 0) ? lines : undefined;
}

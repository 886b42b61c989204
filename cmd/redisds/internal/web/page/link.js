// Keeps the state of the page in the browser's history. The address has the link of the
// section that is shown. The history's entry also has the links of the hidden sections, so
// that a reload loses nothing, and a shared address tells no more than the screen does.

/** @typedef {"prompt" | "tour" | "bytes"} Section */

/** @type {Partial<Record<Section, string>>} */
const links = { ...history.state };

/**
 * @param {Section} section
 * @param {URLSearchParams} link
 */
export function setLink(section, link) {
  links[section] = String(link);
  history.replaceState(links, "", `#${link}`);
}

/**
 * Returns the last link of a section, even one from before a reload.
 * @param {Section} section
 */
export const lastLink = (section) => (links[section] === undefined ? undefined : new URLSearchParams(links[section]));

/** Lets the browser's Back return to what is shown now. */
export const keepForBack = () => history.pushState(links, "");

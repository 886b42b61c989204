// Small helpers for the document. Data only ever goes into it as text.

/**
 * Returns the first element that matches a selector, which must be of the given type.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 */
export function find(parent, selector, type) {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export const byId = (id, type) => find(document, `#${id}`, type);

/** @param {string} id */
export const element = (id) => byId(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[K]>>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Returns a button that is one of several choices.
 * @param {string} label
 * @param {() => void} onclick
 */
export const choice = (label, onclick, chosen = false) => make("button", { type: "button", onclick, ariaPressed: String(chosen) }, label);

/**
 * Shows which of the buttons in a group is chosen.
 * @param {Element} group
 * @param {(button: HTMLButtonElement, index: number) => boolean} isChosen
 */
export function press(group, isChosen) {
  group.querySelectorAll("button").forEach((button, i) => (button.ariaPressed = String(isChosen(button, i))));
}

/**
 * Runs an action when a form is submitted, and keeps the browser on the page.
 * @param {string} id
 * @param {() => void} action
 */
export function onSubmit(id, action) {
  element(id).onsubmit = (event) => {
    event.preventDefault();
    action();
  };
}

/**
 * Shows text in an element, or hides the element if there is none.
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  Object.assign(element(id), { textContent: text, hidden: text === "" });
}

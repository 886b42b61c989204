// The field in which commands are typed, with its recall of earlier lines and its completion.

import { byId, choice, element, onSubmit } from "./dom.js";
import { enqueue } from "./tasks.js";

const field = byId("command", HTMLTextAreaElement);

/** @param {string} line */
const lastWord = (line) => line.slice(line.search(/\S*$/));

/**
 * Returns the longest prefix that sorted words have in common.
 * @param {string[]} words
 */
function commonStart(words) {
  const [first, last] = [[...words[0]], [...words[words.length - 1]]];
  const end = first.findIndex((character, i) => character !== last[i]);
  return first.slice(0, end < 0 ? undefined : end).join("");
}

/** @param {string} word */
function replaceLastWord(word) {
  field.value = field.value.slice(0, field.value.length - lastWord(field.value).length) + word;
  field.focus();
}

/**
 * Puts back lines that could not run, before whatever has been typed since.
 * @param {string} text
 */
export function giveBack(text) {
  field.value = [text, field.value].filter((part) => part !== "").join("\n");
}

/**
 * @param {object} prompt
 * @param {(text: string) => void} prompt.run runs one or more lines
 * @param {() => string[]} prompt.history returns the lines that have run
 * @param {(line: string) => Promise<string[] | null>} prompt.complete returns what the last word could become
 */
export function startEditor({ run, history, complete }) {
  const mostShown = 8;
  let recalled = 0; // how many lines back the field is
  let draft = ""; // what the field held before the reader went back

  /** @param {string[]} words */
  function offer(words) {
    const accept = (/** @type {string} */ word) => () => {
      replaceLastWord(`${word} `);
      offer([]);
    };
    element("completions").replaceChildren(...words.slice(0, mostShown).map((word) => choice(word, accept(word))));
  }

  function submit() {
    const text = field.value;
    field.value = "";
    recalled = 0;
    offer([]);
    run(text);
  }

  /** @param {number} move */
  function recall(move) {
    const lines = history();
    if (recalled === 0) draft = field.value;
    recalled = Math.min(Math.max(recalled + move, 0), lines.length);
    field.value = recalled === 0 ? draft : lines[lines.length - recalled];
  }

  /**
   * Offers completions of the last word, unless the reader has typed more in the meantime.
   * @param {(words: string[]) => void} [then]
   */
  function suggest(then) {
    const line = field.value;
    enqueue(async () => {
      if (field.value !== line) return;
      const words = lastWord(line) === "" ? [] : ((await complete(line.slice(line.lastIndexOf("\n") + 1))) ?? []);
      if (field.value !== line) return;
      offer(words);
      then?.(words);
    }, true);
  }

  /**
   * Does what Tab asks for. If there is nothing to add, the focus moves on as usual.
   * @param {string[]} words
   */
  function completeWord(words) {
    if (words.length === 1) {
      replaceLastWord(`${words[0]} `);
      offer([]);
    } else if (words.length > 1 && commonStart(words).length > lastWord(field.value).length) {
      replaceLastWord(commonStart(words));
    } else {
      (element("completions").querySelector("button") ?? element("run")).focus();
    }
  }

  onSubmit("command-form", submit);
  field.oninput = () => suggest();
  // A phone's keyboard may send no key for Enter, but it does send the line break.
  field.onbeforeinput = (event) => {
    if (event.inputType !== "insertLineBreak") return;
    event.preventDefault();
    submit();
  };
  field.onkeydown = (event) => {
    const isOneLine = !field.value.includes("\n");
    if (event.isComposing || event.shiftKey) return;
    if (event.key === "ArrowUp" && isOneLine) recall(1);
    else if (event.key === "ArrowDown" && isOneLine) recall(-1);
    else if (event.key === "Tab" && lastWord(field.value) !== "") suggest(completeWord);
    else return;
    event.preventDefault();
  };
}

// One release's side of the prompt: its thresholds, its keys and its picture.

import { byId, choice, find, make } from "./dom.js";
import { picture, widthIn } from "./picture.js";

/** @import {Profile, Scene, Setting, Setup, Span} from "./api.js" */

export class Pane {
  root = find(document.importNode(byId("pane", HTMLTemplateElement).content, true), ".pane", HTMLElement);
  #release = find(this.root, "select", HTMLSelectElement);
  #onSetup;
  #onKey;
  /** The release and the thresholds under which the picture was drawn. */
  #drawn = { profile: "", thresholds: /** @type {Setting[]} */ ([]) };

  /**
   * @param {Profile[]} profiles
   * @param {(change: (old: Setup) => Setup) => void} onSetup is called when the reader changes the release or a threshold
   * @param {(key: string) => void} onKey is called when the reader picks a key
   */
  constructor(profiles, onSetup, onKey) {
    this.#onSetup = onSetup;
    this.#onKey = onKey;
    this.#release.append(...profiles.map((p) => new Option(p.Title, p.Name)));
    this.#release.onchange = () => {
      const Profile = this.#release.value;
      onSetup(() => ({ Profile, Settings: [] }));
    };
  }

  get width() {
    return widthIn(this.root);
  }

  /** @param {string} name */
  #part(name) {
    return find(this.root, `.${name}`, HTMLElement);
  }

  /**
   * @param {Scene} scene
   * @param {number} step
   * @param {(open: Span[]) => Promise<string>} redraw
   */
  show(scene, step, redraw) {
    const result = scene.Results[step];
    this.#drawn = { profile: scene.Release, thresholds: scene.Thresholds };
    this.resetFields();
    const keys = this.#part("keys");
    const hadFocus = keys.contains(document.activeElement);
    keys.replaceChildren(...(scene.Keys ?? []).map((key) => choice(key.Label, () => this.#onKey(key.Key), key.Drawn)));
    if (hadFocus) keys.querySelectorAll("button")[(scene.Keys ?? []).findIndex((key) => key.Drawn)]?.focus();
    this.#part("answer").hidden = !result?.Reply;
    this.#part("reply").textContent = result?.Reply ?? "";
    this.#part("reply").classList.toggle("failed", result?.Failed ?? false);
    this.#part("notes").replaceChildren(...(result?.Notes ?? []).map((note) => make("p", {}, note)));
    this.#part("caption").textContent = scene.Caption;
    this.#part("canvas").replaceChildren(picture(scene.SVG, redraw));
  }

  /** Makes the menu of releases and the thresholds agree with the picture. */
  resetFields() {
    this.#release.value = this.#drawn.profile;
    this.#showThresholds(this.#drawn.thresholds);
  }

  /**
   * Keeps the fields that are there if it can, so that the keyboard's focus stays.
   * @param {Setting[]} thresholds
   */
  #showThresholds(thresholds) {
    const list = this.#part("thresholds");
    if (list.textContent !== thresholds.map((t) => t.Name).join("")) {
      list.replaceChildren(...thresholds.map(({ Name }) => this.#thresholdField(Name)));
    }
    list.querySelectorAll("input").forEach((input, i) => (input.value = thresholds[i].Value));
  }

  /** @param {string} Name */
  #thresholdField(Name) {
    const input = make("input", { type: "number", name: Name });
    input.onchange = () => {
      const setting = { Name, Value: input.value };
      this.#onSetup((old) => ({ ...old, Settings: [...old.Settings.filter((s) => s.Name !== Name), setting] }));
    };
    return make("label", {}, Name, input);
  }
}

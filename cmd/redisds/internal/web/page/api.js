// The requests that the page makes, and the types of their answers. They mirror the Go
// package playground. Go writes an empty list as null.

import { send } from "./backend.js";

/**
 * @typedef {{Name: string, Title: string}} Profile
 * @typedef {{Name: string, Summary: string, Takes: string, Example: string}} Topic
 * @typedef {{Profiles: Profile[], Topics: Topic[]}} Catalogue
 * @typedef {{Name: string, Value: string}} Setting
 * @typedef {{Profile: string, Settings: Setting[]}} Setup
 * @typedef {{Of: string, From: number, To: number}} Span
 * @typedef {{Text: string, At: number}} Line
 * @typedef {{Reply: string, Failed: boolean, Notes: string[] | null}} Result
 * @typedef {{Label: string, Key: string, Drawn: boolean}} KeyButton
 * @typedef {{Release: string, Results: (Result | null)[], Thresholds: Setting[], Keys: KeyButton[] | null, Caption: string, SVG: string}} Scene
 * @typedef {{Title: string, Blocks: {Text: string, SVGs: string[] | null}[]}} Step
 * @typedef {{Topic: string, Steps: Step[], Problem: string}} Lesson
 * @typedef {{Stored: string, Loaded: string, Problem: string}} Explanation
 * @typedef {{Name: string, Database: number, Skip: number, Label: string}} FileKey
 * @typedef {{Keys: FileKey[] | null, More: boolean}} KeyList
 * @typedef {{Text: string, Key: FileKey | null}} ReportLine
 */

/** An error that the handler answers with, unlike a failure to reach it. */
export class Refusal extends Error {}

/**
 * Sends a request, and returns its result or throws its error.
 * @template T
 * @param {object} request
 * @param {Blob} [file]
 * @returns {Promise<T>}
 */
async function call(request, file = new Blob()) {
  /** @type {{Result: T, Error?: string}} */
  const answer = JSON.parse(await send(new Blob([JSON.stringify(request), "\n", file])));
  if (answer.Error) throw new Refusal(answer.Error);
  return answer.Result;
}

/** @type {() => Promise<Catalogue>} */
export const catalogue = () => call({ Op: "start" });

/** @type {(setup: Setup, lines: Line[], step: number, view: string, key: string, width: number, open?: Span[]) => Promise<Scene>} */
export const run = (setup, Lines, Step, View, Key, Width, Open) => call({ Op: "run", ...setup, Lines, Step, View, Key, Width, Open });

/** @type {(setup: Setup, lines: Line[], text: string) => Promise<string[] | null>} */
export const complete = (setup, Lines, Text) => call({ Op: "complete", ...setup, Lines, Text });

/** @type {(topic: string, input: string, width: number, open?: Span[]) => Promise<Lesson>} */
export const lesson = (Topic, Text, Width, Open) => call({ Op: "tour", Topic, Text, Width, Open });

/** @type {(text: string, profile: string, width: number, open?: Span[]) => Promise<Explanation>} */
export const explainPayload = (Text, Profile, Width, Open) => call({ Op: "dump", Text, Profile, Width, Open });

/** @type {(file: Blob) => Promise<ReportLine[]>} */
export const report = (file) => call({ Op: "report" }, file);

/** @type {(file: Blob, filter: string) => Promise<KeyList>} */
export const keys = (file, Text) => call({ Op: "keys", Text }, file);

/** @type {(file: Blob, key: FileKey, profile: string, width: number, open?: Span[]) => Promise<Explanation>} */
export const explainKey = (file, FileKey, Profile, Width, Open) => call({ Op: "key", FileKey, Profile, Width, Open }, file);

/** Run, Pause and Step for the bar; the pace and Restart for the Search view. */

import { button, h, setText } from "../dom";
import type { Page } from "../page";

/** Expansions a second at each stop of the slider; null is full speed. */
const PACES = [1, 2, 5, 10, 30, 100, null];

export function runButtons({ link }: Page): HTMLElement {
  const run = button("Run", () => link.send({ type: "run" }), { class: "dora-run" });
  const pause = button("Pause", () => link.send({ type: "pause" }), { class: "dora-pause" });
  const step = button("Step", () => link.send({ type: "step" }), {
    title: "Extend one set. The Search view shows what became of its children",
  });
  const buttons = h("div", { class: "dora-buttons", role: "group" }, run, pause, step);
  link.watch("_frame", ({ state, status }) => {
    const going = status.is_busy || state === "compiling";
    // Never disabled, which would drop the keyboard's focus in the middle of its use.
    run.classList.toggle("dora-primary", !going && state !== "done");
    pause.classList.toggle("dora-primary", going);
    buttons.classList.toggle("dora-idle", !going && state === "done");
  });
  return buttons;
}

export function pacePanel({ link }: Page): HTMLElement {
  const input = h("input", { type: "range", "aria-label": "Pace", min: 0, max: PACES.length - 1 });
  const reading = h("span", { class: "dora-reading", "aria-hidden": "true" });
  input.addEventListener("input", () => link.send({ type: "pace", value: PACES[input.valueAsNumber] ?? null }));
  link.watch("_frame", (frame) => {
    const pace = (link.pending("pace") ?? { value: frame.pace }).value;
    const stop = PACES.findIndex((each) => each === null || (pace !== null && each >= pace));
    input.valueAsNumber = pace !== null && PACES[stop] === null ? stop - 1 : stop;
    input.ariaValueText = pace === null ? "full speed" : `${pace} a second`;
    setText(reading, input.ariaValueText);
  });
  const field = h("label", { class: "dora-field dora-pace", title: "Expansions a second" }, h("span", {}, "Pace"), input, reading);
  return h("div", { class: "dora-bar dora-steering" }, field, button("Restart", () => link.send({ type: "restart" })));
}

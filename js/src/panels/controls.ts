/** Run, pause, step and the pace; and, for the search's own panel, α and restart. */

import { button, field, h, setText, term } from "../dom";
import type { Page } from "../page";

/** Expansions a second at each stop of the slider; null is full speed. */
const PACES = [1, 2, 5, 10, 30, 100, null];
const ALPHA =
  "α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at" +
  " least 0.8 times as much as any set left out.";

export function controlsPanel({ link }: Page): HTMLElement {
  const run = button("Run", () => link.send({ type: "run" }), { class: "dora-run" });
  const pause = button("Pause", () => link.send({ type: "pause" }), { class: "dora-pause" });
  const step = button("Step", () => link.send({ type: "step" }), {
    title: "Extend one set and show the search tree",
  });
  const buttons = h("div", { class: "dora-buttons", role: "group" }, run, pause, step);
  const pace = slider("Pace", { min: 0, max: PACES.length - 1 }, (stop) =>
    link.send({ type: "pace", value: PACES[stop] ?? null }),
  );
  link.watch("_frame", (frame) => {
    const going = frame.state === "running" || frame.state === "compiling";
    // Never disabled, which would drop the keyboard's focus in the middle of its use.
    run.classList.toggle("dora-primary", !going && frame.state !== "done");
    pause.classList.toggle("dora-primary", going);
    buttons.classList.toggle("dora-idle", frame.state === "done");

    const speed = (link.pending("pace") ?? { value: frame.pace }).value;
    const stop = PACES.findIndex((each) => each === null || (speed !== null && each >= speed));
    pace.show(speed !== null && PACES[stop] === null ? stop - 1 : stop, paceText(speed));
  });
  const paceField = h("label", { class: "dora-field dora-pace", title: "Pace" }, pace.input, pace.output);
  return h("div", { class: "dora-bar" }, buttons, paceField);
}

export function steeringPanel({ link }: Page): HTMLElement {
  const alpha = slider("Guarantee α (alpha)", { min: 0.01, max: 1, step: 0.01 }, (value) =>
    link.send({ type: "alpha", value }),
  );
  link.watch("_frame", (frame) => {
    const value = link.pending("alpha")?.value ?? frame.alpha;
    alpha.show(value, value === 1 ? "exact" : `α = ${Number(value.toFixed(3))}`);
  });
  return h(
    "div",
    { class: "dora-bar dora-steering" },
    field(term("Guarantee", ALPHA), alpha.input, alpha.output),
    button("Restart", () => link.send({ type: "restart" })),
  );
}

function paceText(pace: number | null): string {
  return pace === null ? "full speed" : `${pace} a second`;
}

function slider(
  name: string,
  range: Record<string, number | string>,
  act: (value: number) => void,
) {
  const input = h("input", { type: "range", "aria-label": name, ...range });
  const output = h("span", { class: "dora-reading", "aria-hidden": "true" });
  input.addEventListener("input", () => act(input.valueAsNumber));
  const show = (value: number, text: string) => {
    if (input.valueAsNumber !== value) input.valueAsNumber = value;
    input.setAttribute("aria-valuetext", text);
    setText(output, text);
  };
  return { input, output, show };
}

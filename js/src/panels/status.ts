/** The state in a word, a message where that is not enough, and the kernel's other searches. */

import { button, h, refill, setText, whenChanged } from "../dom";
import type { OtherSearch } from "../messages";
import type { Page } from "../page";

const ASKED = { run: "Starting…", pause: "Pausing…", step: "Stepping…" };
const RESTARTS = ["restart", "undo", "option", "target", "candidates", "keep", "treat", "cut", "name"] as const;
const SILENT = "The kernel does not answer. It is busy with a cell, or it was shut down.";

export function statePanel({ link }: Page): HTMLElement {
  const state = h("span", { class: "dora-state", role: "status" });
  link.watch("_frame", (frame) => {
    const move = link.pending("run", "pause", "step");
    const asked = link.pending(...RESTARTS) ? "Restarting…" : move && ASKED[move.type];
    // The last frame of a kernel that has gone would say "Running" for ever.
    setText(state, link.silent ? "No answer" : (asked ?? frame.status.state));
    state.dataset.state = link.silent || asked ? "asked" : frame.status.is_busy ? "running" : frame.state;
  });
  return state;
}

export function messagePanel({ link }: Page): HTMLElement {
  const message = h("div", { class: "dora-message", role: "alert" });
  link.watch("_receipt", ({ refusal }) => {
    const frame = link.get("_frame");
    setText(message, link.silent ? SILENT : refusal || (frame?.message ?? ""));
    message.classList.toggle("dora-wrong", frame?.state === "error" || refusal !== "");
  });
  return message;
}

/** Searches that other explorers run. One may have no page, and would use the cores unseen. */
export function othersPanel({ link }: Page): HTMLElement {
  const el = h("div", { class: "dora-others dora-hint" });
  const draw = whenChanged((others: OtherSearch[]) => {
    const parts = others.flatMap(({ explorer, target }) => {
      const stop = button("Stop it", () => link.send({ type: "stop_other", explorer }), {
        class: "dora-link",
        "aria-label": `Stop the other search for ${target}`,
        "data-key": `stop ${explorer}`,
      });
      return [`Another explorer in this kernel is searching for what determines ${target}. `, stop, " "];
    });
    refill(el, parts);
  });
  link.watch("_receipt", ({ others }) => draw(others));
  return el;
}

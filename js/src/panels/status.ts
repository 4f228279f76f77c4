/** The state in a word, and the message of a state that needs more than that. */

import { h, setText } from "../dom";
import type { Page } from "../page";

const ASKED = { run: "Starting…", pause: "Pausing…", step: "Stepping…" };
const RESTARTS = ["restart", "undo", "option", "target", "candidates", "keep", "treat", "cut"] as const;
const SILENT = "The kernel does not answer. It is busy with a cell, or it was shut down.";

export function statePanel({ link }: Page): HTMLElement {
  const state = h("span", { class: "dora-state", role: "status" });
  link.watch("_frame", (frame) => {
    const move = link.pending("run", "pause", "step");
    const asked = link.pending(...RESTARTS) ? "Restarting…" : move && ASKED[move.type];
    setText(state, asked ?? frame.status.state);
    state.dataset.state = asked ? "asked" : frame.state;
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

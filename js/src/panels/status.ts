/** The status line, and the message of a state that needs more than a line. */

import { h, setText } from "../dom";
import type { Page } from "../page";

const ASKED = {
  run: "Starting…",
  pause: "Pausing…",
  step: "Stepping…",
  restart: "Restarting…",
  option: "Restarting…",
  target: "Restarting…",
  candidates: "Restarting…",
  treat: "Restarting…",
};
const SILENT = "The kernel does not answer. It is busy with a cell, or it was shut down.";

export function statusPanel({ link }: Page): HTMLElement {
  const state = h("span", { class: "dora-state", role: "status" });
  const best = h("strong", { class: "dora-best-name" });
  const score = h("strong", { class: "dora-best-score" });
  const found = h("span", { class: "dora-found" }, "Best: ", best, " scores ", score);
  const proof = h("span", { class: "dora-proof" });
  const work = h("span", { class: "dora-work" });
  const message = h("div", { class: "dora-message", role: "alert" });

  link.watch("_frame", (frame) => {
    const asked = link.pending(...(Object.keys(ASKED) as (keyof typeof ASKED)[]));
    setText(state, asked ? ASKED[asked.type] : frame.status.state);
    state.dataset.state = asked ? "asked" : frame.state;
    found.hidden = !frame.status.score;
    setText(best, frame.status.best);
    best.title = frame.status.best;
    setText(score, frame.status.score);
    setText(proof, frame.status.proof);
    setText(work, frame.status.work);
    setText(message, link.silent ? SILENT : frame.refusal || frame.message);
    message.classList.toggle("dora-wrong", frame.state === "error" || frame.refusal !== "");
  });

  const line = h("div", { class: "dora-line" }, found, " ", proof, " ", work);
  return h("div", {}, h("div", { class: "dora-status" }, state, " ", line), message);
}

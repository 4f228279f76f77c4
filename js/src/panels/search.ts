/** The Search view: the best sets, the gap and the queue, and below them the tabs. */

import { Chart } from "../chart";
import { h, section, setText, term } from "../dom";
import type { ColumnSet } from "../messages";
import type { OpenCard, Page } from "../page";
import { bestPanel } from "./best";
import { detailPanel } from "./detail";

const GAP =
  "The search ends when the ceiling meets the goal. The ceiling is the highest bound in the queue:" +
  " no unseen set can score more. The goal is the k-th best score divided by α.";
const QUEUE =
  "Open sets will be extended by one more column. Parked ones are put off, and extended only if" +
  " the guarantee α is raised.";

export function searchView(page: Page, openCard: OpenCard): HTMLElement {
  const top = h("div", { class: "dora-watch" }, bestPanel(page), gapPanel(page), queuePanel(page));
  return h("div", { class: "dora-view dora-search" }, top, detailPanel(page, openCard));
}

function gapPanel(page: Page): HTMLElement {
  const chart = new Chart(page, "gap");
  const proof = h("span", { class: "dora-proof" });
  page.link.watch("_frame", ({ status, rows }) => {
    setText(proof, status.proof.replace("α = ", "α\u00a0=\u00a0"));
    chart.el.hidden = (rows.history?.length ?? 0) < 2;
    chart.show(rows);
  });
  return section("gap", term("The gap", GAP), proof, chart.el);
}

function queuePanel(page: Page): HTMLElement {
  const { link } = page;
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const size = new Chart(page, "queue_size");
  const nodes = new Chart(page, "queue", (datum) => choose(datum.set));
  const summary = h("span");

  // The highest node changes with every frame. The button stays, and looks it up when pressed.
  let highest: unknown;
  const open = h("button", { type: "button", class: "dora-link" });
  open.addEventListener("click", (event) => event.detail === 0 && choose(highest)); // By a key.
  open.addEventListener("pointerdown", () => choose(highest));
  const caption = h("span");
  const next = h("div", { class: "dora-next dora-hint" }, h("b", {}, "◇"), caption, open);

  link.watch("_frame", (frame) => {
    const top = frame.rows.queue_nodes?.[0];
    highest = top?.set;
    // A beam goes by the score, so its next step is seldom the node with the highest bound.
    setText(caption, link.get("_setup").options.strategy.value === "beam" ? " Highest bound: " : " Most hopeful: ");
    setText(open, (open.title = `${top?.name ?? ""}`));
    setText(summary, (summary.title = frame.queue));
    size.el.hidden = (frame.rows.history?.length ?? 0) < 2;
    next.hidden = !top;
    nodes.el.hidden = size.el.hidden || (!top && frame.state !== "running");
    for (const chart of [size, nodes]) chart.show(frame.rows);
  });
  return section("queue", term("The queue", QUEUE), summary, size.el, nodes.el, next);
}

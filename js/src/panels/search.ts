/** The search itself: what is proved, the gap and the queue. It folds away when the search ends. */

import { Chart } from "../chart";
import { disclosure, h, setText, term, whenChanged } from "../dom";
import type { ColumnSet } from "../messages";
import type { Page } from "../page";
import { steeringPanel } from "./controls";
import { treePanel } from "./tree";

const GAP =
  "The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the" +
  " k-th best score divided by α.";
const QUEUE =
  "Open sets will be extended by one more column. Parked ones are put off, and extended only if" +
  " the guarantee α is raised.";

export function searchPanel(page: Page): HTMLElement {
  const { link } = page;
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const gap = new Chart(page, "gap");
  const size = new Chart(page, "queue_size");
  const nodes = new Chart(page, "queue", (datum) => choose(datum.set));
  const summary = term("", QUEUE);
  const proof = h("span", { class: "dora-proof" });
  const work = h("span", { class: "dora-work" });

  // The highest node changes with every frame. The button stays, and looks it up when pressed.
  let highest: unknown;
  const open = h("button", { type: "button", class: "dora-link" });
  open.addEventListener("click", (event) => event.detail === 0 && choose(highest)); // By a key.
  open.addEventListener("pointerdown", () => choose(highest));
  const next = h("span", { class: "dora-next" }, h("b", {}, "◇"), " Most hopeful: ", open);

  const ends = term("It ends when the ceiling meets the goal.", GAP);
  const part = (caption: HTMLElement, chart: Chart) =>
    h("div", {}, h("div", { class: "dora-hint" }, caption), chart.el);
  const parts = [part(ends, gap), part(summary, size), part(next, nodes)];
  const grid = h("div", { class: "dora-progress" }, ...parts);
  const inner = h("div", {}, steeringPanel(page), grid, treePanel(page));
  const { toggle, show } = disclosure("The search", inner);
  const line = h("div", { class: "dora-line" }, toggle, proof, work);
  const el = h("section", { class: "dora-search" }, line, inner);

  // The panel stays open while it has the focus, and if a higher α would resume the search.
  const fold = whenChanged((over: boolean) => show(!over || inner.matches(":focus-within")));
  link.watch("_frame", (frame) => {
    fold(frame.state === "done" && (frame.alpha === 1 || !frame.rows.top_sets?.length) && !frame.step);
    el.classList.toggle("dora-stepping", frame.step !== "");
    const started = frame.state === "running" || (frame.rows.history?.length ?? 0) > 1;
    const top = started ? frame.rows.queue_nodes?.find(({ depth }) => depth) : undefined;
    highest = top?.set;
    open.title = `${top?.name ?? ""}`;
    setText(open, open.title);
    setText(summary, frame.queue);
    setText(proof, frame.status.proof);
    setText(work, frame.status.work);
    grid.hidden = !started;
    // A running search may have all its nodes out with workers. The layout must not jump then.
    nodes.el.hidden = next.hidden = !top && frame.state !== "running";
    for (const chart of [gap, size, nodes]) chart.show(frame.rows);
  });
  return el;
}

/** The gap closing, and the queue: its size over time and its nodes now. */

import { Chart } from "../chart";
import { h, section, setText } from "../dom";
import type { ColumnSet } from "../messages";
import type { Page } from "../page";

const GAP = "No unseen set can beat the bound. The search ends when that falls to the α line.";

export function progressPanel(page: Page): HTMLElement {
  const { link } = page;
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const gap = new Chart(page, "gap");
  const size = new Chart(page, "queue_size");
  const nodes = new Chart(page, "queue", (datum) => choose(datum.set));
  const summary = h("span");
  const empty = h("div", { class: "dora-empty" }, "The scores and the bound will be drawn here.");

  // One lasting button, read when it is pressed: the node that it names keeps changing.
  let highest: unknown;
  const open = h("button", { type: "button", class: "dora-link" });
  open.addEventListener("click", (event) => event.detail === 0 && choose(highest)); // By a key.
  open.addEventListener("pointerdown", () => choose(highest));
  const next = h(
    "div",
    { class: "dora-hint dora-next" },
    h("b", {}, "◇"),
    " Highest bounds. Click one, such as ",
    open,
  );
  const charts = h("div", { class: "dora-queue-charts" }, size.el, nodes.el);

  link.watch("_frame", (frame) => {
    const started = frame.state === "running" || (frame.rows.history?.length ?? 0) > 1;
    const top = started ? frame.rows.queue_nodes?.[0] : undefined;
    highest = top?.set;
    open.title = `${top?.name ?? ""}`;
    setText(open, open.title);
    setText(summary, frame.queue);
    gap.el.hidden = size.el.hidden = !started;
    empty.hidden = started;
    // A running search may have all its nodes out with workers. The layout must not jump then.
    nodes.el.hidden = next.hidden = !started || (!top && frame.state !== "running");
    for (const chart of [gap, size, nodes]) chart.show(frame.rows);
  });

  return h(
    "div",
    {},
    section("gap", "How sure is it?", GAP, gap.el, empty),
    section("queue", "The queue", summary, charts, next),
  );
}

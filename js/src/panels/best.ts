/** The incumbent top-k. A click or an arrow key opens a set in the drill-down. */

import { Chart } from "../chart";
import { h, section, setText } from "../dom";
import type { ColumnSet } from "../messages";
import type { Page } from "../page";

const HINT =
  "Click one to see why. Dots show recurring columns; a pale set only pads a better one.";
const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

export function bestPanel(page: Page): HTMLElement {
  const { link } = page;
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const chart = new Chart(page, "top_k", (datum) => choose(datum.set));
  const empty = h("div", { class: "dora-empty" });
  const list = h("div", { class: "dora-list", tabindex: 0, role: "group" }, chart.el);
  list.ariaLabel = "Best sets. The up and down arrows choose one.";

  list.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const sets = (link.get("_frame").rows.top_sets ?? []).map((row) => row.set);
    choose(sets[sets.findIndex((set) => `${set}` === `${link.selected()}`) + move]);
  });

  link.watch("_frame", (frame) => {
    list.hidden = !frame.rows.top_sets?.length;
    empty.hidden = !list.hidden;
    const over = frame.state === "done" || frame.state === "error";
    setText(
      empty,
      over ? "No set to list." : "Sets that beat chance will be listed here as the search runs.",
    );
    chart.show(frame.rows);
  });
  return section("best", "Best sets of columns", HINT, list, empty);
}

/** The best set of each size, as a curve. A click or an arrow key selects a set. */

import { Chart } from "../chart";
import { h, section, setText } from "../dom";
import type { ColumnSet } from "../messages";
import type { Page } from "../page";

export function sizesPanel(page: Page): HTMLElement {
  const { link } = page;
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const chart = new Chart(page, "sizes", (datum) => choose(datum.set));
  const hint = h("span");
  const el = section("sizes", "Best of each size", hint, chart.el);
  Object.assign(chart.el, { tabIndex: 0, role: "group" });
  chart.el.ariaLabel = "The best set of each size. The left and right arrows choose one.";
  let at = -1;
  chart.el.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const points = link.get("_sizes").rows.sizes ?? [];
    if (!move) return;
    event.preventDefault();
    at = Math.max(0, Math.min(at + move, points.length - 1));
    choose(points[at]?.set);
  });
  link.watch("_sizes", ({ rows, error }) => {
    setText(hint, error);
    chart.el.hidden = !rows.sizes?.length;
    chart.show(rows);
  });
  return el;
}

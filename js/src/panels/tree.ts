/** While the search goes a step at a time: its tree, and the fate of the last step's children. */

import { Chart } from "../chart";
import { h, section, setText, term } from "../dom";
import type { Page } from "../page";

const HINT =
  "Each branch adds a column. The ringed node was just expanded. A number counts" +
  " children that are not drawn one by one.";
const BOUND = "The most that the set can score with any columns added.";
const SPECIALISATION =
  "The score that the set would reach if more columns separated the target's values perfectly" +
  " in each of its groups, less what chance would give then.";
const REACH =
  "A tighter bound. It allows for the rows with different target values that no column which" +
  " may still be added can tell apart.";

export function treePanel(page: Page): HTMLElement {
  const tree = new Chart(page, "tree");
  const children = new Chart(page, "expansion");
  const caption = h("span");
  const fast = h(
    "span",
    {},
    " A child is pruned if no larger set below it can beat the last set listed. Its ",
    term("specialisation bound", SPECIALISATION),
    " or its ",
    term("reach bound", REACH),
    " shows that, or its parent's bound if that is lower.",
  );
  const other = h("span", {}, " A child is pruned if its ", term("bound", BOUND), " cannot beat the last set listed.");
  const bounds = h("span", {}, caption, fast, other);
  page.link.watch("_setup", ({ options }) => {
    fast.hidden = options.strategy.value !== "fast";
    other.hidden = !fast.hidden;
  });
  const el = h(
    "div",
    { class: "dora-steps" },
    section("tree", "The search tree", HINT, tree.el),
    section("expansion", "The last expansion", bounds, children.el),
  );
  page.link.watch("_frame", (frame) => {
    el.hidden = !frame.step;
    setText(caption, frame.step);
    tree.show(frame.rows);
    children.show(frame.rows);
  });
  return el;
}

/** While the search goes a step at a time: its tree, and the fate of the last step's children. */

import { Chart } from "../chart";
import { h, section, setText } from "../dom";
import type { Page } from "../page";

const HINT =
  "Each branch adds a column. The ringed node was just expanded. A number counts" +
  " children that are not drawn one by one.";

export function treePanel(page: Page): HTMLElement {
  const tree = new Chart(page, "tree");
  const children = new Chart(page, "expansion");
  const caption = h("span");
  const el = h(
    "div",
    { class: "dora-steps" },
    section("tree", "The search tree", HINT, tree.el),
    section("expansion", "The last expansion", caption, children.el),
  );
  page.link.watch("_frame", (frame) => {
    el.hidden = !frame.step;
    setText(caption, frame.step);
    tree.show(frame.rows);
    children.show(frame.rows);
  });
  return el;
}

/** The Steps tab: the search tree, and the fate of the last step's children. */

import { Chart } from "../chart";
import { h, pager, setText, term } from "../dom";
import type { Page } from "../page";

/** As `MOST_CHILDREN` in dora_nb/charts/_tree.py. */
const CHILDREN_TO_A_PAGE = 10;
const TREE =
  "Each branch adds a column. The ringed node was just expanded. A number counts" +
  " children that are not drawn one by one.";
const CHILDREN =
  "Each child's line runs from its score to its bound: the most that it can score with any columns" +
  " added. It is pruned if that cannot beat the k-th score, which is that of the last set listed.";
const SPECIALISATION =
  "The score that the set would reach if more columns separated the target's values perfectly" +
  " in each of its groups, less what chance would give then.";
const REACH =
  "A tighter bound. It allows for the rows with different target values that no column which" +
  " may still be added can tell apart.";

export function stepsPanel(page: Page): HTMLElement {
  const { link } = page;
  const tree = new Chart(page, "tree");
  const children = new Chart(page, "expansion");
  const caption = h("div", { class: "dora-hint dora-step" });
  const pages = () => Math.ceil(link.get("_frame").children / CHILDREN_TO_A_PAGE) || 1;
  const turner = pager((by) => link.choose({ children: (link.choices().children + by + pages()) % pages() }));
  const bounds = h("span", {}, term("specialisation bound", SPECIALISATION), " · ", term("reach bound", REACH));
  const treeBox = h("div", { class: "dora-scroll" }, tree.el);
  const head = (...parts: HTMLElement[]) => h("div", { class: "dora-spread dora-hint" }, ...parts);
  const body = h(
    "div",
    { class: "dora-steps" },
    h("div", {}, head(term("The search tree", TREE)), treeBox, caption),
    h("div", {}, head(term("The children", CHILDREN), bounds, turner.el), children.el),
  );
  const empty = h("div", { class: "dora-empty" }, "Press Step, or lower the pace, to see one expansion at a time.");

  // The tree grows past its box, so keep the node that was just expanded in sight.
  tree.el.addEventListener("drawn", () => {
    const ring = tree.el.querySelector(".latest_marks path")?.getBoundingClientRect();
    if (ring) treeBox.scrollTop += ring.top - treeBox.getBoundingClientRect().top - 56;
  });
  link.watch("_frame", (frame) => {
    body.hidden = !frame.step;
    empty.hidden = !body.hidden;
    bounds.hidden = link.get("_setup").options.strategy.value !== "fast";
    setText(caption, frame.step);
    const first = (frame.choices.children % pages()) * CHILDREN_TO_A_PAGE;
    const last = Math.min(first + CHILDREN_TO_A_PAGE, frame.children);
    turner.show(pages() > 1 ? `${first + 1}–${last} of ${frame.children.toLocaleString("en")}` : "");
    tree.show(frame.rows);
    children.show(frame.rows);
  });
  return h("div", {}, body, empty);
}

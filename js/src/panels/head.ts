/** The first line of the bar: the switch between the views, the question, and Undo. */

import { button, h, select, setChoices, setText, tabList } from "../dom";
import type { Setup, View } from "../messages";
import type { Page } from "../page";

const VIEWS: [View, string][] = [
  ["answer", "Answer"],
  ["search", "Search"],
];

export function viewSwitch({ link }: Page): HTMLElement {
  const { el, show } = tabList("Views", VIEWS, (view) => link.send({ type: "view", view }));
  link.watch("_receipt", () => show(link.view()));
  el.classList.add("dora-views");
  return el;
}

export function questionPanel({ link }: Page): HTMLElement {
  const target = select("Target", [], (value) => link.send({ type: "target", column: +value }));
  const size = h("span", { class: "dora-hint" });
  const draw = (setup: Setup) => {
    const targets = setup.columns.filter((column) => column.role === "target");
    const choices = setup.columns.map(({ name }, place): [string, string] => [`${place}`, name]);
    const joint = targets.map((column) => column.name).join(" and ");
    setChoices(target, targets.length > 1 ? [["-1", joint], ...choices] : choices);
    target.value = `${targets.length > 1 ? -1 : setup.columns.findIndex((c) => c === targets[0])}`;
    target.title = joint;
    target.disabled = !setup.has_data;
    setText(size, setup.size);
  };
  link.watch("_setup", draw);
  link.onRefusal(() => draw(link.get("_setup")));
  return h("div", { class: "dora-question" }, h("span", {}, "What determines"), target, "?", size);
}

export function undoButton({ link }: Page): HTMLElement {
  const undo = button("Undo", () => link.send({ type: "undo" }), { class: "dora-quiet" });
  link.watch("_receipt", ({ can_undo }) => {
    if (!can_undo && undo.matches(":focus")) (undo.nextElementSibling as HTMLElement).focus();
    undo.style.visibility = can_undo ? "" : "hidden"; // Its room is kept.
  });
  return undo;
}

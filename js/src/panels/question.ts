/** The question that the search answers, and the Undo button. */

import { button, h, select, setChoices, setText } from "../dom";
import type { Setup } from "../messages";
import type { Page } from "../page";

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
  return h("div", { class: "dora-question" }, "What determines ", target, "? ", size);
}

export function undoButton({ link }: Page): HTMLElement {
  const undo = button("Undo", () => link.send({ type: "undo" }), { class: "dora-quiet" });
  link.watch("_receipt", ({ can_undo }) => {
    if (!can_undo && undo.matches(":focus")) (undo.nextElementSibling as HTMLElement).focus();
    undo.hidden = !can_undo;
  });
  return undo;
}

/** The columns of the set in the detail panel, and the tools to put any other set together. */

import { button, h, refill, select, setChoices, setText, whenChanged } from "../dom";
import type { ColumnSet, Subject } from "../messages";
import type { OpenCard, Page } from "../page";

const TITLES: Record<Subject, string> = {
  finding: "The finding's core",
  best: "The best set, which may be chance",
  chosen: "Your set",
};

/** The Drivers tab is not about a set. There the line has the button `model`, and edits the driver. */
export function chipsPanel({ link }: Page, openCard: OpenCard, model: HTMLElement, isOnDrivers: () => boolean) {
  const title = h("span", { class: "dora-title", role: "heading", "aria-level": 3, tabindex: -1 });
  const chips = h("span", { class: "dora-chips" });
  const choose = (set: ColumnSet | null) => {
    link.send({ type: "select", set });
    title.focus();
  };
  const back = button("Back to the finding", () => choose(null), { class: "dora-link" });
  let driverPlace = -1;
  const edit = button("", () => openCard(driverPlace, edit), { class: "dora-link dora-edit", "data-key": "edit driver" });
  const tools = h("span", { class: "dora-bar dora-driver-tools" }, edit, model);

  const drawSet = whenChanged(([set]: [ColumnSet, number]) => {
    const { columns } = link.get("_setup");
    const chip = (number: number) => {
      const place = columns.findIndex((column) => column.number === number);
      const name = columns[place]?.name ?? "";
      const hint = `${name}: leave it out, keep it, or change its bins`;
      const open = button(columns[place]?.short_name ?? "", () => openCard(place, open), {
        class: "dora-chip",
        title: hint,
        "data-key": `chip ${place}`,
      });
      open.classList.toggle("dora-kept", columns[place]?.kept);
      const rest = set.filter((each) => each !== number);
      const drop = button("×", () => choose(rest), { "aria-label": `Drop ${name}` });
      drop.title = "Look at the set without it";
      return h("span", { class: "dora-pill" }, open, drop);
    };
    refill(chips, set.map(chip));
  });
  const draw = () => {
    const [frame, { driver }, { columns }] = [link.get("_frame"), link.get("_detail"), link.get("_setup")];
    const subject = link.pending("select")?.set ? "chosen" : frame.subject;
    setText(title, link.selected() && !isOnDrivers() ? TITLES[subject] : "The finding");
    chips.hidden = isOnDrivers();
    tools.hidden = !chips.hidden;
    if (driver !== null) driverPlace = columns.findIndex(({ number }) => number === driver);
    edit.hidden = driverPlace < 0;
    setText(edit, `Edit ${columns[driverPlace]?.short_name}`);
    back.hidden = subject !== "chosen";
    drawSet([link.selected() ?? [], frame.search]);
  };
  link.watch("_frame", draw);
  link.watch("_detail", draw);
  return h("div", { class: "dora-bar dora-picker" }, title, chips, back, tools);
}

export function pickerPanel({ link }: Page): HTMLElement {
  const columns = select("Column to add", [], () => {});
  const add = button("Add", () => {
    const set = [...(link.selected() ?? []), Number(columns.value)];
    if (columns.value) link.send({ type: "select", set });
  });
  const clear = button("Clear", () => link.send({ type: "select", set: [] }));
  const draw = whenChanged(([set]: [ColumnSet, number]) => {
    const before = columns.value;
    const others = link
      .get("_setup")
      .columns.filter(({ role, number }) => role === "input" && !set.includes(number as number))
      .map(({ number, name }): [string, string] => [`${number}`, name]);
    setChoices(columns, [["", "any column…"], ...others]);
    if (others.some(([number]) => number === before)) columns.value = before;
  });
  link.watch("_frame", (frame) => draw([link.selected() ?? [], frame.search]));
  return h("div", { class: "dora-bar dora-tools" }, columns, add, clear);
}

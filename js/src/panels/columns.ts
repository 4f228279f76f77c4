/** The column report, where candidates are chosen and types are overridden. */

import { button, disclosure, h, refill, setText } from "../dom";
import type { ColumnReport } from "../messages";
import type { OpenCard, Page, MenuItem } from "../page";
import { keepBox, treatSelect } from "./treatment";

const MOST_LINES = 150;
const HEADER = ["Column", "Always keep", "Type", "Values or bins", "Treat as"];
const NO_DATA = "A loaded search holds only the coded table, so its columns cannot be changed.";

export function columnsPanel({ link }: Page, openCard: OpenCard): MenuItem {
  const body = h("tbody");
  const notes = h("div", { class: "dora-hint" });
  const rest = h("div", { class: "dora-hint" });
  const filter = h("input", { type: "search", placeholder: "Find a column" });
  filter.ariaLabel = "Find a column";
  const matching = () =>
    [...link.get("_setup").columns.entries()].filter(([, column]) =>
      column.name.toLowerCase().includes(filter.value.toLowerCase()),
    );
  const use = (columns: number[], use: boolean) => link.send({ type: "candidates", columns, use });
  const useMatching = (value: boolean) =>
    use(
      matching().map(([place]) => place),
      value,
    );
  const all = button("Use all shown", () => useMatching(true));
  const none = button("Leave out all shown", () => useMatching(false));

  const head = h("thead", {}, h("tr", {}, ...HEADER.map((text) => h("th", {}, text))));
  const el = h(
    "section",
    { class: "dora-sheet dora-columns" },
    h("div", { class: "dora-bar" }, filter, all, none),
    notes,
    h("div", { class: "dora-scroll" }, h("table", {}, head, body)),
    rest,
  );
  const { toggle } = disclosure("", el, draw);

  function line(place: number, column: ColumnReport, editable: boolean): HTMLElement {
    const box = h("input", { type: "checkbox", "data-key": `use ${place}` });
    box.checked = column.role === "input";
    box.disabled = !editable || (column.role !== "input" && column.role !== "left out");
    box.addEventListener("change", () => use([place], box.checked));
    const name = h("label", { title: column.name }, box, h("span", {}, column.name));
    const edit = button("Edit", () => openCard(place, edit), { class: "dora-link" });
    edit.dataset.key = `edit ${place}`;
    edit.ariaLabel = `Edit the bins of ${column.name}`;
    edit.hidden = !editable || !["number", "date", "duration"].includes(column.type);
    const values = h("div", {}, column.bins, " ", edit, h("div", { class: "dora-hint" }, column.note));
    const cells = [name, keepBox(link, place, column), column.type, values, treatSelect(link, place, column)];
    return h("tr", { "data-role": column.role }, ...cells.map((cell) => h("td", {}, cell)));
  }

  function draw(): void {
    const setup = link.get("_setup");
    const searched = setup.columns.filter((column) => column.role === "input").length;
    const possible = setup.columns.filter((column) => column.role !== "target" && column.role !== "named").length;
    setText(toggle, `Columns: ${searched} of ${possible}`);
    if (el.hidden) return;
    const advice = "Ticked columns are candidates. Any change starts a new search.";
    setText(notes, [setup.has_data ? advice : NO_DATA, ...setup.notes].join(" "));
    all.disabled = none.disabled = !setup.has_data;
    const found = matching();
    refill(
      body,
      found.slice(0, MOST_LINES).map(([place, column]) => line(place, column, setup.has_data)),
    );
    const more = found.length - MOST_LINES;
    setText(
      rest,
      more > 0 ? `${more} more match, and count as shown. Type to narrow the list.` : "",
    );
  }

  filter.addEventListener("input", draw);
  link.watch("_setup", draw);
  link.onRefusal(draw);
  return { el, toggle };
}

/** The Answer view's pictures: the drivers beside one's effect, and the segments beside the tree. */

import { Chart } from "../chart";
import { button, field, h, refill, section, select, setChoices, setText, whenChanged } from "../dom";
import type { ColumnSet, Pictures } from "../messages";
import type { OpenCard, Page } from "../page";
import { classField } from "./classes";
import { driversPanel } from "./drivers";
import { columnChip } from "./picker";
import { segmentsPanel } from "./segments";

const SEGMENTS = "Each is the best for the rows that those above it leave.";
const TREE = "Each line narrows the one it hangs from. The dashes mark all rows.";

/** `model` is the button that downloads the model. */
export function picturesPanel(page: Page, openCard: OpenCard, model: HTMLElement): HTMLElement {
  const { link } = page;
  const drivers = driversPanel(page);
  const effects = new Chart(page, "effects");
  const tree = new Chart(page, "rates");
  const segments = segmentsPanel();
  const chips = h("div", { class: "dora-bar dora-chips" });
  const error = h("div", { class: "dora-message dora-wrong" });
  const about = h("span");
  let driverPlace = -1;
  const edit = button("", () => openCard(driverPlace, edit), { class: "dora-link dora-edit", "data-key": "edit driver" });
  const within = select("Draw it by", [], (value) => link.choose({ by: value ? +value : null }));
  const byField = field("By", within);
  const drawOthers = whenChanged((others: Pictures["others"]) =>
    setChoices(within, [["", "nothing"], ...others.map(([number, name]): [string, string] => [`${number}`, name])]),
  );
  const tools = h("div", { class: "dora-bar dora-effect-tools" }, classField(page, "_pictures"), byField, edit);
  const lower = [section("segment-list", "Segments", about, segments.el), section("tree", "The tree", TREE, chips, tree.el)];
  const grid = h(
    "div",
    { class: "dora-pictures" },
    section("driver-list", "Drivers", h("div", { class: "dora-spread" }, drivers.hint, model), drivers.el),
    section("effect", "How it acts", tools, effects.el),
    ...lower,
  );

  const drawChips = whenChanged(([core]: [ColumnSet, number]) =>
    refill(chips, core.map((number) => h("span", { class: "dora-pill" }, columnChip(link, number, openCard, "core")))),
  );
  link.watch("_answer", ({ core }) => drawChips([core, link.get("_setup").search]));
  link.watch("_pictures", ({ pending, driver, by, others, rows, error: text }) => {
    setText(error, text);
    grid.ariaBusy = `${pending}`;
    setText(about, pending ? "Looking for them…" : rows.segments?.length ? SEGMENTS : "None stands out.");
    // The last pictures stay until their successors come, and the tree may come after the rest.
    if (pending && driver === null) return;
    grid.hidden = driver === null;
    const { columns } = link.get("_setup");
    driverPlace = columns.findIndex(({ number }) => number === driver);
    setText(edit, `Edit ${columns[driverPlace]?.short_name}`);
    edit.hidden = driverPlace < 0; // Such as a part of a date.
    drawOthers(others);
    within.value = `${by ?? ""}`;
    byField.hidden = !others.length;
    drivers.show(rows);
    effects.show(rows);
    if (pending) return;
    segments.show(rows);
    tree.show(rows);
  });
  if (link.get("_pictures").driver === null) grid.hidden = true;
  return h("div", {}, error, grid);
}

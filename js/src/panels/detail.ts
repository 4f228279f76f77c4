/** The finding's drivers. Of its core or a chosen set: the tree, the groups, chance, each column's part. */

import { Chart } from "../chart";
import { button, field, h, section, select, setChoices, setText } from "../dom";
import type { Detail, Sort, Tab } from "../messages";
import type { OpenCard, Page } from "../page";
import { driversPanel } from "./drivers";
import { chipsPanel, pickerPanel } from "./picker";
import { significancePanel } from "./significance";

const TABS: [Tab, string][] = [
  ["drivers", "Drivers"],
  ["picture", "Tree and segments"],
  ["table", "Table"],
  ["rule", "Rule"],
  ["chance", "Is it real?"],
  ["columns", "Each column"],
];
const SORTS: [Sort, string][] = [
  ["lift", "lift, allowing for size"],
  ["rate", "rate"],
  ["rows", "size"],
  ["share", "share of the score"],
  ["value", "value"],
];
const PICTURE = "Each line narrows the one that it hangs from. The dashes mark the whole table.";
/** What `Detail.followed` is when the target's mean is drawn. */
const MEAN = -1;

export function detailPanel(page: Page, openCard: OpenCard, model: HTMLElement): HTMLElement {
  const { link } = page;
  const wanted = () => link.pending("view") ?? link.get("_detail");
  const view = (change: Partial<Pick<Detail, "tab" | "sort" | "page" | "code" | "driver">>) => {
    const { tab, sort, page, code, driver } = { ...wanted(), ...change };
    link.send({ type: "view", tab, sort, page, code, driver });
  };
  const hasDrivers = () => link.get("_frame").subject === "finding";
  /** Any other set than the finding shows its tree in place of the drivers. */
  const openTab = (): Tab => (wanted().tab === "drivers" && !hasDrivers() ? "picture" : wanted().tab);
  const drivers = driversPanel(page, () => wanted().driver, (driver) => view({ driver }));

  const charts: Chart[] = [];
  const part = (name: string, title: string, hint: Node | string, key?: string) => {
    const chart = new Chart(page, name, (datum) => key && toggle(datum[key]));
    charts.push(chart);
    return section(name, title, hint, chart.el);
  };
  const toggle = (number: unknown) => {
    const set = link.selected() ?? [];
    if (typeof number !== "number") return;
    const rest = set.filter((each) => each !== number);
    const changed = rest.length < set.length ? rest : [...set, number];
    link.send({ type: "select", set: changed });
  };

  const sort = select("Order of the groups", SORTS, (value) =>
    view({ sort: value as Sort, page: 0 }),
  );
  const turn = (by: number) => () => {
    const { pages } = link.get("_detail");
    view({ page: (wanted().page + by + pages) % pages });
  };
  const place = h("span", { class: "dora-place" });
  const pager = h(
    "span",
    { class: "dora-bar" },
    button("Previous", turn(-1)),
    place,
    button("Next", turn(1)),
  );
  const paging = h("div", { class: "dora-bar dora-paging" }, field("Sort by", sort), pager);
  const follow = select("Value to show", [], (value) => view({ code: +value, page: 0 }));
  const following = field("Show", follow);
  const segments = h("table", { class: "dora-segments" });
  const picture = new Chart(page, "rates");
  const groups = new Chart(page, "contingency");
  charts.push(picture, groups);

  const sheet = (...parts: HTMLElement[]) =>
    h("div", { class: "dora-flow", role: "tabpanel" }, ...parts);
  const sheets: Record<Tab, HTMLElement> = {
    drivers: sheet(drivers.el),
    picture: sheet(h("div", {}, picture.el, h("div", { class: "dora-hint" }, PICTURE)), segments),
    table: sheet(groups.el),
    rule: sheet(
      part("rule", "Each group's most likely value", "“Copy as code” has a call for the rows that break it."),
    ),
    chance: sheet(
      part("null", "This set against chance", "Its score with the target shuffled at random."),
      significancePanel(page),
    ),
    columns: sheet(
      pickerPanel(page),
      part("contributions", "Columns in the set", "Click a bar to drop its column.", "number"),
      part("additions", "Best columns to add", "Click a bar to add its column.", "number"),
    ),
  };
  const tabs = TABS.map(([tab, text]) => button(text, () => view({ tab }), { role: "tab" }));
  const tabList = h("div", { role: "tablist" }, ...tabs);
  tabList.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const shown = tabs.filter((tab) => !tab.hidden);
    const next = by && shown.at((shown.findIndex((tab) => tab.ariaSelected === "true") + by) % shown.length);
    if (!next) return;
    next.focus();
    next.click();
  });

  const scores = h("div", { class: "dora-scores", "aria-live": "polite" });
  const error = h("div", { class: "dora-message dora-wrong" });
  const sheetBox = h("div", { class: "dora-sheets" }, ...Object.values(sheets));
  const empty = h("div", { class: "dora-empty" }, "The finding will be drawn here.");
  const tabBar = h("div", { class: "dora-tabs" }, tabList, following);
  const body = h("div", {}, tabBar, error, scores, paging, empty, sheetBox);

  // Effects on a target of numbers are on its mean, so there is nothing to choose under "Show".
  let effectsAreMeans = false;
  const draw = () => {
    const detail = link.get("_detail");
    const tab = openTab();
    body.classList.toggle("dora-wide", tab === "table" || tab === "rule");
    sheetBox.hidden = link.selected() === null && tab !== "columns";
    empty.hidden = !sheetBox.hidden;
    scores.hidden = tab === "drivers" || tab === "picture" || tab === "table";
    body.ariaBusy = `${detail.pending || link.pending("view", "select") !== undefined}`;
    TABS.forEach(([each], index) => {
      sheets[each].hidden = each !== tab;
      tabs[index]?.toggleAttribute("hidden", each === "drivers" && !hasDrivers());
      tabs[index]?.setAttribute("aria-selected", `${each === tab}`);
      tabs[index]?.setAttribute("tabindex", each === tab ? "0" : "-1");
    });
    paging.hidden = sheetBox.hidden || (tab !== "table" && tab !== "rule");
    following.hidden = sheetBox.hidden || tab === "chance" || tab === "columns" || (tab === "drivers" && effectsAreMeans);
  };
  link.watch("_setup", ({ classes }) =>
    setChoices(follow, classes.map(([code, name]) => [`${code}`, name])),
  );
  link.watch("_frame", draw);
  link.watch("_detail", (detail) => {
    if (detail.rows.effect_levels) effectsAreMeans = detail.followed === MEAN;
    draw();
    // The last charts stay, dimmed, until their successors come: the page does not jump.
    if (detail.pending) return;
    setText(scores, detail.scores);
    setText(error, detail.error);
    setText(
      place,
      `page ${(detail.page + 1).toLocaleString("en")} of ${detail.pages.toLocaleString("en")}`,
    );
    pager.hidden = detail.pages < 2;
    sort.value = detail.sort;
    follow.value = `${detail.followed}`;
    const lines = (detail.rows.segments ?? []).map(({ cells }, row) =>
      h("tr", {}, ...(cells as string[]).map((text) => h(row ? "td" : "th", {}, text))),
    );
    segments.replaceChildren(...lines);
    drivers.show(detail.rows);
    for (const chart of charts) chart.show(detail.rows);
  });

  const chips = chipsPanel(page, openCard, model, () => openTab() === "drivers");
  return h("section", { class: "dora-detail" }, chips, body);
}

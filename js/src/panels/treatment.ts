/** The controls of one column, which the column report and a column's card share. */

import { h, select } from "../dom";
import type { Link } from "../link";
import type { ColumnReport } from "../messages";

const TREATMENTS: [string, string][] = [
  ["default", "as inferred"],
  ["category", "labels"],
  ["quantile", "numbers, equal-count bins"],
  ["uniform", "numbers, equal-width bins"],
  ["mdl", "numbers, MDL bins"],
];

export function treatSelect(link: Link, place: number, column: ColumnReport): HTMLElement {
  const own: [string, string][] = column.treatment === "own" ? [["own", "your own bins"]] : [];
  const treat = select(`Treat ${column.name} as`, [...TREATMENTS, ...own], (treatment) =>
    link.send({ type: "treat", column: place, treatment }),
  );
  treat.value = column.treatment;
  treat.dataset.key = `treat ${place}`;
  treat.disabled = !link.get("_setup").has_data || column.role === "left out" || column.role === "named";
  return treat;
}

export function keepBox(link: Link, place: number, column: ColumnReport): HTMLElement {
  const box = h("input", { type: "checkbox", "aria-label": `Always keep ${column.name}` });
  box.dataset.key = `keep ${place}`;
  box.checked = column.kept;
  box.disabled = column.role !== "input" && column.role !== "left out";
  box.addEventListener("change", () => link.send({ type: "keep", column: place, keep: box.checked }));
  return box;
}

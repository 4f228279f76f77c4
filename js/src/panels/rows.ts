/** What a row stands for: the columns that hold its unit, its time and its count. */

import { field, select, setChoices, term } from "../dom";
import type { Link } from "../link";
import type { RowOption, Setup } from "../messages";

const OPTIONS: [RowOption, string, string][] = [
  ["unit", "Unit", "Rows that agree on this column are one person, shop or machine. Tests count units."],
  ["order", "Time order", "This column puts the rows, or each unit's rows, in time. Tests allow for that."],
  ["counts", "Counts", "Each row stands for as many cases as this column of whole numbers says."],
];

export function rowFields(link: Link): HTMLElement[] {
  return OPTIONS.map(([option, label, meaning]) => {
    const choice = select(label, [], (value) => {
      if (value !== "several") link.send({ type: "name", option, column: value ? +value : null });
    });
    choice.dataset.key = `name ${option}`;
    const draw = ({ columns, named, has_data }: Setup) => {
      const places = named[option];
      const choices: [string, string][] = [["", has_data ? "none" : "as it was saved"]];
      if (places.length > 1) choices.push(["several", places.map((at) => columns[at]?.name).join(" and ")]);
      columns.forEach(({ name, role }, place) => role !== "target" && choices.push([`${place}`, name]));
      setChoices(choice, choices);
      choice.value = places.length > 1 ? "several" : `${places[0] ?? ""}`;
      choice.disabled = !has_data;
    };
    link.watch("_setup", draw);
    link.onRefusal(() => draw(link.get("_setup")));
    return field(term(label, `${option}: ${meaning}`), choice);
  });
}

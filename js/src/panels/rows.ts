/** What a row stands for: the columns that hold its unit, its time, its count, its exposure or its weight. */

import { field, h, select, setChoices, term } from "../dom";
import type { Link } from "../link";
import type { RowOption, Setup } from "../messages";
import { numberInput } from "./number_input";

const OPTIONS: [RowOption, string, string][] = [
  ["unit", "Unit", "Rows that agree on this column are one person, shop or machine. Tests count units."],
  ["order", "Time order", "This column puts the rows, or each unit's rows, in time. Tests allow for that."],
  ["counts", "Counts", "Each row stands for as many cases as this column of whole numbers says."],
  ["exposure", "Exposure", "Years insured, a population or the like. The finding is about the target's rate."],
  ["duration", "Duration", "How long each row was watched. The target says whether an event ended that."],
  ["weights", "Weights", "Survey weights. Rates, averages and effects are weighted."],
];

export function rowFields(link: Link): HTMLElement[] {
  return [...columnFields(link), eventFields(link)];
}

/** With a duration: which value is the event, and by when its chance is told. */
function eventFields(link: Link): HTMLElement {
  const value = select("Event", [], () => link.send({ type: "other_event" }));
  const horizon = numberInput(link, "horizon", "Horizon");
  horizon.input.step = "any";
  horizon.input.min = "0";
  const el = h(
    "span",
    { class: "dora-bar" },
    field(term("Event", "event: The target's value that ends the duration."), value),
    field(term("Horizon", "horizon: The time by which the event's chance is told. If empty, the median."), horizon.input),
  );
  const draw = ({ event, has_data }: Setup) => {
    el.hidden = !event;
    if (!event) return;
    setChoices(value, [["event", event.value], ["other", event.other]]);
    horizon.show(event.horizon);
    value.disabled = horizon.input.disabled = !has_data;
  };
  link.watch("_setup", draw);
  link.onRefusal(() => draw(link.get("_setup")));
  return el;
}

function columnFields(link: Link): HTMLElement[] {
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

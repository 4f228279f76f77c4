/** The search's options. A change to any of them starts a new search. */

import { disclosure, field, h, select, term, withKey } from "../dom";
import type { Option, RowOption, Setup } from "../messages";
import type { Page, MenuItem } from "../page";
import { numberInput } from "./number_input";
import { rowFields } from "./rows";

const STRATEGIES: [string, string][] = [
  ["fast", "fast (exact)"],
  ["paper", "paper (exact)"],
  ["beam", "beam (heuristic)"],
];

/** `ask` opens the options at the choice of a column for one of the options for rows. */
export function optionsPanel({ link }: Page): MenuItem & { ask: (option: RowOption) => void } {
  const strategy = select("Strategy", STRATEGIES, (value) =>
    link.send({ type: "option", name: "strategy", value }),
  );
  const named = (name: Option) => {
    const { label, help } = link.get("_setup").options[name];
    return term(label, `${name}: ${help}`);
  };
  const counted = (name: Option) => {
    const { input, show } = numberInput(link, name, link.get("_setup").options[name].label);
    return { name, show, el: field(named(name), input) };
  };
  const beam = counted("beam_width");
  const counters = [counted("k"), counted("max_size"), beam];

  const draw = ({ options }: Setup) => {
    strategy.value = `${options.strategy.value}`;
    for (const { name, show } of counters) show(options[name].value);
    beam.el.hidden = options.strategy.value !== "beam";
  };
  link.watch("_setup", draw);
  link.onRefusal(() => draw(link.get("_setup")));

  const fields = [field(named("strategy"), strategy), ...counters.map(({ el }) => el)];
  const bars = [rowFields(link), fields].map((each) => h("div", { class: "dora-bar" }, ...each));
  const el = h("section", { class: "dora-sheet" }, ...bars);
  const { toggle, show } = disclosure("Options", el);
  const ask = (option: RowOption) => {
    show(true);
    withKey(el, `name ${option}`)?.focus();
  };
  return { el, toggle, ask };
}

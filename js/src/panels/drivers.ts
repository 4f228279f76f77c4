/** The Drivers tab: a ranked bar for each, and how the chosen one acts. */

import { Chart } from "../chart";
import { h, setText, whenChanged } from "../dom";
import type { DriverBar, Rows } from "../messages";
import type { Page } from "../page";

const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

/** `chosen` gives the driver that is drawn or was asked for, and `choose` asks for another. */
export function driversPanel(page: Page, chosen: () => number | null, choose: (driver: number) => void) {
  let bars: DriverBar[] = [];
  const pick = (number: unknown) => typeof number === "number" && choose(number);
  const ranking = new Chart(page, "drivers", (datum) => pick(datum.number));
  ranking.el.ariaHidden = "true";
  const effects = new Chart(page, "effects");
  // The same drivers as text: for screen readers, and for everyone if no chart can be drawn.
  const options = h("div", { class: "dora-options" });
  const list = h("div", { class: "dora-list dora-drivers", tabindex: 0, role: "listbox" }, ranking.el, options);
  list.ariaLabel = "Drivers. The up and down arrows choose one.";
  const hint = h("div", { class: "dora-hint" });
  const idPrefix = `dora-driver-${Math.random().toString(36).slice(2)}-`;

  list.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const place = bars.findIndex(({ number }) => number === chosen()) + move;
    pick(bars[place]?.number);
    ranking.el.querySelectorAll(".driver_lines_marks path")[place]?.scrollIntoView({ block: "nearest" });
  });

  const drawOptions = whenChanged((drivers: DriverBar[]) => {
    const lines = drivers.map(({ number, name, figure, chosen }) => {
      const attributes = { class: "dora-driver", role: "option", id: idPrefix + number };
      const line = h("div", attributes, `${name}: ${figure}`);
      line.ariaSelected = `${chosen}`;
      if (chosen) list.setAttribute("aria-activedescendant", line.id);
      line.addEventListener("pointerdown", () => choose(number));
      return line;
    });
    options.replaceChildren(...lines);
  });

  const show = (rows: Rows) => {
    bars = (rows.driver_bars ?? []) as DriverBar[];
    drawOptions(bars);
    setText(hint, bars.length > 1 ? `Click one of the ${bars.length} drivers to see how it acts.` : "");
    ranking.show(rows);
    effects.show(rows);
  };
  return { el: h("div", { class: "dora-whole" }, hint, list, effects.el), show };
}

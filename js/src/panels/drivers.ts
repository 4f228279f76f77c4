/** A ranked bar for each driver. A click or an arrow key chooses the one whose effect is drawn. */

import { Chart } from "../chart";
import { h, setText, whenChanged } from "../dom";
import type { DriverBar, Rows } from "../messages";
import type { Page } from "../page";

const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

export function driversPanel(page: Page) {
  const { link } = page;
  const choose = (driver: number) => link.choose({ driver });
  let bars: DriverBar[] = [];
  const pick = (number: unknown) => typeof number === "number" && choose(number);
  const ranking = new Chart(page, "drivers", (datum) => pick(datum.number));
  ranking.el.ariaHidden = "true";
  // The same drivers as text: for screen readers, and for everyone if no chart can be drawn.
  const options = h("div", { class: "dora-options" });
  const list = h("div", { class: "dora-list dora-drivers", tabindex: 0, role: "listbox" }, ranking.el, options);
  list.ariaLabel = "Drivers. The up and down arrows choose one.";
  const hint = h("span");
  const idPrefix = `dora-driver-${Math.random().toString(36).slice(2)}-`;

  list.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    // Until a driver is chosen, or if it is none any more, the first is drawn.
    const place = Math.max(bars.findIndex(({ number }) => number === link.choices().driver), 0) + move;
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
    setText(hint, bars.length > 1 ? `Click one of the ${bars.length} to see how it acts.` : "");
    ranking.show(rows);
  };
  return { el: list, hint, show };
}

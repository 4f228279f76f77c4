/** The Forecast tab: the time that each guarantee would still take. */

import { Chart } from "../chart";
import { section } from "../dom";
import type { Page } from "../page";

const HINT = "At full speed, from a sample of the sets to come. While better sets still turn up, it is too high.";

export function forecastPanel(page: Page): HTMLElement {
  const chart = new Chart(page, "forecast");
  page.link.watch("_forecast", ({ rows }) => chart.show(rows));
  return section("forecast", "What each guarantee would cost", HINT, chart.el);
}

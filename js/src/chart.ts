/** One of Python's Altair specs, kept as wide as its box, with rows streamed into it. */

import { type Assets, type ChartSpec, type Embedded, NotDrawn } from "./assets";
import { h } from "./dom";
import type { Rows } from "./messages";
import type { Page } from "./page";

const NARROWEST = 90;
const SLACK = 4;
const SMALLEST_SCALE = 0.75;

export class Chart {
  readonly el: HTMLElement;
  private rows: Rows = {};
  private drawn = new Map<string, string>();
  private embedded?: Embedded;
  private theme?: string;
  private width = 0;
  private stale = false;
  private drawing = false;

  constructor(
    private page: Page,
    private name: string,
    private pick?: (datum: Record<string, unknown>) => void,
  ) {
    this.el = h("div", { class: "dora-chart", "data-chart": name });
    const redraw = () => void this.redraw();
    const sizes = new ResizeObserver(() => {
      this.width = this.el.clientWidth;
      redraw();
    });
    sizes.observe(this.el);
    page.themes.addEventListener("change", redraw);
    page.signal.addEventListener("abort", () => {
      sizes.disconnect();
      this.embedded?.finalize();
    });
  }

  show(rows: Rows): void {
    this.rows = rows;
    void this.redraw();
  }

  /** Draw the latest rows. Those that come faster than they can be drawn are skipped. */
  private async redraw(): Promise<void> {
    this.stale = true;
    if (this.drawing) return;
    this.drawing = true;
    try {
      const assets = await this.page.assets;
      while (this.stale && this.width > 0 && !this.page.signal.aborted) {
        this.stale = false;
        await this.draw(assets);
      }
    } catch (error) {
      this.embedded = undefined;
      const hint = error instanceof NotDrawn ? error.message : `No chart: ${error}`;
      this.el.replaceChildren(h("div", { class: "dora-hint" }, hint));
      if (!(error instanceof NotDrawn)) console.error(error);
    } finally {
      this.drawing = false;
    }
  }

  private async draw(assets: Assets): Promise<void> {
    const chart = assets.charts[this.name];
    if (!chart) throw new Error(`Python sent no chart named ${this.name}.`);
    if (!this.embedded || this.theme !== this.page.themes.theme) {
      this.embedded = await this.embed(assets, chart);
    }
    const { view } = this.embedded;
    let changed = false;
    for (const name of chart.datasets) {
      const text = JSON.stringify(this.rows[name] ?? []);
      if (text === this.drawn.get(name)) continue;
      this.drawn.set(name, text);
      view.data(name, JSON.parse(text)); // A copy, since Vega writes into its rows.
      changed = true;
    }
    if (changed) await view.resize().runAsync();
    if (chart.stretch) await this.fit(this.embedded, chart.stretch);
    if (changed || chart.stretch) this.letShrink();
    if (changed) this.el.dispatchEvent(new Event("drawn"));
  }

  private async embed(assets: Assets, chart: ChartSpec): Promise<Embedded> {
    const theme = (this.theme = this.page.themes.theme);
    this.embedded?.finalize();
    this.drawn.clear();
    const holder = h("div", { role: "figure", "aria-label": chart.spec.description ?? "" });
    this.el.replaceChildren(holder);
    const embedded = await assets.embed(holder, chart.spec, {
      actions: false,
      renderer: "svg",
      config: { ...assets.themes[theme], background: "transparent", aria: false },
      tooltip: { theme },
      logLevel: 1,
    });
    // A running search replaces marks between the press and the release, so "click" would not fire.
    embedded.view.addEventListener("pointerdown", (event, item) => {
      if (item?.datum && (event as PointerEvent).button === 0) {
        this.pick?.(item.datum as Record<string, unknown>);
      }
    });
    return embedded;
  }

  /** A chart that is larger than its box, as a legend can make it, shrinks while it stays legible. */
  private letShrink(): void {
    const svg = this.el.querySelector("svg");
    if (!svg) return;
    const [width = 0, height = 0] = ["width", "height"].map((side) => Number(svg.getAttribute(side)));
    // The style sheet sets --room on a chart whose height is limited.
    const maxWidth = `min(100%, var(--room, 9999px) * ${width / height})`;
    Object.assign(svg.style, { maxWidth, minWidth: `${SMALLEST_SCALE * width}px`, height: "auto" });
  }

  /** Vega-Lite cannot fit a compound chart to its box, so adjust the signal `stretch` until it fits. */
  private async fit({ view, vgSpec }: Embedded, stretch: string): Promise<void> {
    const hasParameter = vgSpec.signals?.some((signal) => signal.name === "plot_width");
    for (let round = 0; round < 3; round++) {
      const drawn = Number(this.el.querySelector("svg")?.getAttribute("width"));
      const now = view.signal(stretch);
      const width = Math.max(now + this.width - SLACK - drawn, NARROWEST);
      if (!(Math.abs(width - now) > SLACK)) return;
      view.signal(stretch, width);
      if (hasParameter) view.signal("plot_width", width);
      await view.resize().runAsync();
    }
  }
}

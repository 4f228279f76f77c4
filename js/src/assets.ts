/** Unpacks what Python sends once: the Vega runtime, the Altair specs and their themes. */

import type { RenderProps } from "@anywidget/types";
import type { Traits } from "./messages";

export type Theme = "light" | "dark";

/** The little of Vega's view that the page uses. */
export interface View {
  data(name: string, rows: object[]): View;
  signal(name: string): number;
  signal(name: string, value: number): View;
  resize(): View;
  runAsync(): Promise<View>;
  addEventListener(type: string, handler: (event: Event, item?: { datum?: object }) => void): View;
}

export interface Embedded {
  view: View;
  vgSpec: { signals?: { name: string }[] };
  finalize(): void;
}

type Embed = (element: HTMLElement, spec: object, options: object) => Promise<Embedded>;

export interface ChartSpec {
  spec: { description?: string };
  datasets: string[];
  /** The signal that holds the width of the part that may stretch, if any does. */
  stretch: string | null;
}

export interface Assets {
  embed: Embed;
  charts: Record<string, ChartSpec>;
  themes: Record<Theme, object>;
}

const page = globalThis as { doraVegaEmbed?: Promise<Embed>; vegaEmbed?: Embed };

export async function loadAssets({ model, host }: RenderProps<Traits>): Promise<Assets> {
  const shared = model.get("_shared");
  const holder = shared ? await host.getModel<Traits>(shared) : model;
  const gzipped = new Blob([holder.get("_packed") as DataView<ArrayBuffer>]).stream();
  const text = new Response(gzipped.pipeThrough(new DecompressionStream("gzip")));
  const { runtime, charts, themes } = await text.json();
  page.doraVegaEmbed ??= evaluate(runtime);
  return { embed: await page.doraVegaEmbed, charts, themes };
}

async function evaluate(runtime: string): Promise<Embed> {
  const url = URL.createObjectURL(new Blob([runtime], { type: "text/javascript" }));
  try {
    await import(url);
  } finally {
    URL.revokeObjectURL(url);
  }
  if (!page.vegaEmbed) throw new Error("The Vega runtime did not load.");
  return page.vegaEmbed;
}

/** Unpacks what Python sends once: the Vega runtime, the Altair specs and their themes. */

import type { AnyModel, RenderProps } from "@anywidget/types";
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

/** Python could not supply the Vega runtime. The message says why. */
export class NotDrawn extends Error {}

const page = globalThis as { doraVegaEmbed?: Promise<Embed>; vegaEmbed?: Embed };

export async function loadAssets({ model, host }: RenderProps<Traits>): Promise<Assets> {
  const shared = model.get("_shared");
  const holder = shared ? await host.getModel<Traits>(shared) : model;
  const gzipped = new Blob([(await packed(holder)) as DataView<ArrayBuffer>]).stream();
  const text = new Response(gzipped.pipeThrough(new DecompressionStream("gzip")));
  const { runtime, failure, charts, themes } = await text.json();
  if (failure && !page.doraVegaEmbed) throw new NotDrawn(failure);
  page.doraVegaEmbed ??= evaluate(runtime);
  return { embed: await page.doraVegaEmbed, charts, themes };
}

/** Take the assets from the holder's state or, if Python left them out of it, ask for them. */
function packed(holder: AnyModel<Traits>): DataView | Promise<DataView | undefined> {
  const held = holder.get("_packed");
  if (held?.byteLength) return held;
  return new Promise((resolve) => {
    const receive = (_: unknown, buffers: DataView[] = []) => {
      holder.off("msg:custom", receive);
      resolve(buffers[0]);
    };
    holder.on("msg:custom", receive);
    holder.send({});
  });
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

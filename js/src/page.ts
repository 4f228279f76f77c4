import type { Assets } from "./assets";
import type { Link } from "./link";
import type { ThemeWatch } from "./theme";

/** What the panels of one view share. Modules hold no state, since marimo shares them among views. */
export interface Page {
  link: Link;
  assets: Promise<Assets>;
  themes: ThemeWatch;
  signal: AbortSignal;
}

/** A part of the page that opens below the bar, and its button there. */
export interface MenuItem {
  el: HTMLElement;
  toggle: HTMLElement;
}

/** Opens the card of the column at a place, beside the element that asks for it. */
export type OpenCard = (place: number, from: HTMLElement) => void;

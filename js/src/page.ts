import type { Assets } from "./assets";
import type { Link } from "./link";
import type { ThemeWatch } from "./theme";

/** What the panels of one view share. Nothing lives in a module: marimo evaluates it only once. */
export interface Page {
  link: Link;
  assets: Promise<Assets>;
  themes: ThemeWatch;
  signal: AbortSignal;
}

/** A part of the page that opens below the head, and its button there. */
export interface Sheet {
  el: HTMLElement;
  toggle: HTMLElement;
}

/** Opens the card of the column at a place, beside the element that asks for it. */
export type OpenCard = (place: number, from: HTMLElement) => void;

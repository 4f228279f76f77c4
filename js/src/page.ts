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

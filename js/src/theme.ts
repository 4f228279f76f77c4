/** Follows the host's theme. Hosts announce it in different ways, but all paint a background. */

import type { Theme } from "./assets";

export class ThemeWatch extends EventTarget {
  theme: Theme = "light";

  constructor(root: HTMLElement, signal: AbortSignal) {
    super();
    const look = () => {
      const theme = behind(root) ?? this.theme;
      if (theme === root.dataset.theme) return;
      root.dataset.theme = this.theme = theme;
      this.dispatchEvent(new Event("change"));
    };
    look();
    const timer = setInterval(look, 400);
    signal.addEventListener("abort", () => clearInterval(timer));
  }
}

let probe: CanvasRenderingContext2D | null = null;

function behind(root: HTMLElement): Theme | undefined {
  if (!root.isConnected) return undefined;
  probe ??= document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  for (let element = parent(root); element && probe; element = parent(element)) {
    const colour = getComputedStyle(element).backgroundColor;
    if (colour === "rgba(0, 0, 0, 0)") continue;
    // Painting a pixel reads a colour in any of CSS's notations.
    probe.clearRect(0, 0, 1, 1);
    probe.fillStyle = colour;
    probe.fillRect(0, 0, 1, 1);
    const [red = 0, green = 0, blue = 0, opacity = 0] = probe.getImageData(0, 0, 1, 1).data;
    if (opacity > 127) return 0.3 * red + 0.59 * green + 0.11 * blue < 128 ? "dark" : "light";
  }
  return document.body.classList.contains("vscode-dark") ? "dark" : "light";
}

function parent(element: Element): Element | null {
  const root = element.getRootNode();
  return element.parentElement ?? (root instanceof ShadowRoot ? root.host : null);
}

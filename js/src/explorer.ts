/** The explorer's page: puts the panels together. */

import type { AnyWidget, RenderProps } from "@anywidget/types";
import { loadAssets } from "./assets";
import { h } from "./dom";
import { Link } from "./link";
import type { Traits } from "./messages";
import type { Page } from "./page";
import { bestPanel } from "./panels/best";
import { codePanel } from "./panels/code";
import { columnsPanel } from "./panels/columns";
import { controlsPanel } from "./panels/controls";
import { drillPanel } from "./panels/drill";
import { progressPanel } from "./panels/progress";
import { settingsPanel } from "./panels/settings";
import { statusPanel } from "./panels/status";
import { treePanel } from "./panels/tree";
import { ThemeWatch } from "./theme";

// Moving a cell removes its view and makes another, which must not stop the search.
const HIDDEN_AFTER_MS = 2000;

function mount(props: RenderProps<Traits>): void {
  const { model, el, signal } = props;
  // The two other classes keep Jupyter from typesetting what stands between dollar signs.
  const root = h("div", { class: "dora tex2jax_ignore mathjax_ignore" });
  // Plain keys are for the controls: to the notebook, arrows move on and "x" cuts the cell.
  root.addEventListener("keydown", (event) => {
    const runsCell = event.key === "Enter" && event.shiftKey;
    const forHost = event.ctrlKey || event.metaKey || runsCell || event.key === "Escape";
    if (!forHost) event.stopPropagation();
  });
  el.append(root);
  signal.addEventListener("abort", () => root.remove());
  const page: Page = {
    link: new Link(model, signal),
    assets: loadAssets(props),
    themes: new ThemeWatch(root, signal),
    signal,
  };
  const columns = columnsPanel(page);
  const code = codePanel(page);
  root.append(
    settingsPanel(page, columns.toggle),
    columns.el,
    controlsPanel(page, code.toggle),
    code.el,
    statusPanel(page),
    treePanel(page),
    h("div", { class: "dora-pair" }, bestPanel(page), progressPanel(page)),
    drillPanel(page),
  );
}

const widget: AnyWidget<Traits> = () => {
  let views = 0;
  return {
    render(props) {
      mount(props);
      views++;
      props.signal.addEventListener("abort", () => {
        views--;
        setTimeout(() => {
          try {
            if (views === 0) props.model.send({ type: "hidden" });
          } catch {
            // The notebook or the widget was closed, and there is nobody left to tell.
          }
        }, HIDDEN_AFTER_MS);
      });
    },
  };
};

export default widget;

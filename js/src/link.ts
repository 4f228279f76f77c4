/** The page's connection to the kernel: traits come in, commands go out. */

import type { AnyModel } from "@anywidget/types";
import { whenChanged } from "./dom";
import type { Choices, ColumnSet, Command, Notice, Reply, Traits, View } from "./messages";

const WATCHED = [
  "_offer",
  "_receipt",
  "_setup",
  "_frame",
  "_answer",
  "_sizes",
  "_histogram",
  "_detail",
  "_pictures",
  "_forecast",
  "_significance",
] as const;
type Watched = (typeof WATCHED)[number];
const POLL_AFTER_MS = 1500;
const SILENT_AFTER_MS = 5000;
const ALIVE_EVERY_MS = 2000;

export class Link {
  /** Whether the kernel owes an answer and has been silent for long. */
  silent = false;
  private unanswered: (Command & { id: number })[] = [];
  private frameWatchers: (() => void)[] = [];
  private pushedAt = performance.now();
  private heardAt = performance.now();
  private polling = false;
  private aliveAt = -Infinity;

  constructor(
    private model: AnyModel<Traits>,
    private signal: AbortSignal,
  ) {
    for (const name of WATCHED) this.listen(`change:${name}`, () => this.heard());
    this.listen("change:_frame", () => this.redraw());
    this.listen("change:_receipt", () => this.redraw());
    this.onReply((reply) => {
      this.heard();
      if (reply.type === "polled") this.polling = false;
    });
    // A browser slows the timers of a hidden tab, but still delivers its messages.
    this.listen("change:_frame", () => this.reportAlive());
    const timer = setInterval(() => {
      this.reportAlive();
      this.pollIfQuiet();
    }, 250);
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  get<K extends Watched>(name: K): Traits[K] {
    return this.model.get(name);
  }

  /**
   * Call `draw` now and on each change.
   * Watchers of frames and receipts are also called when a command is sent, to show it as pending.
   */
  watch<K extends Watched>(name: K, draw: (value: Traits[K]) => void): void {
    const call = () => draw(this.get(name));
    if (name === "_frame" || name === "_receipt") this.frameWatchers.push(call);
    else this.listen(`change:${name}`, call);
    call();
  }

  send(command: Command, buffers: ArrayBuffer[] = []): void {
    const id = Math.max(this.get("_receipt").handled, this.unanswered.at(-1)?.id ?? 0) + 1;
    if (!this.expecting()) this.pushedAt = this.heardAt = performance.now();
    this.unanswered.push({ ...command, id });
    this.model.send({ ...command, id, search: this.get("_setup")?.search }, undefined, buffers);
    this.redraw();
  }

  tell(notice: Notice): void {
    try {
      this.model.send(notice);
    } catch {
      // The kernel has gone. `silent` turns true soon, and the page says so.
    }
  }

  onReply(take: (reply: Reply, buffers: DataView[]) => void): void {
    this.listen("msg:custom", take);
  }

  /** The last command of some types that the kernel has yet to handle: it may be in a busy cell. */
  pending<T extends Command["type"]>(...types: T[]): (Command & { type: T }) | undefined {
    const found = this.unanswered.findLast((command) => types.includes(command.type as T));
    return found as (Command & { type: T }) | undefined;
  }

  /** The view that is shown, or is to be. */
  view(): View {
    return this.pending("view")?.view ?? this.get("_receipt").view;
  }

  choose(changes: Partial<Choices>): void {
    this.send({ type: "choose", changes });
  }

  /** The user's choices, with those that the kernel has yet to hear of. */
  choices(): Choices {
    const changes = this.unanswered.map((command) => (command.type === "choose" ? command.changes : {}));
    return Object.assign({}, this.get("_frame").choices, ...changes);
  }

  /** The selected set, or the one that will be. */
  selected(): ColumnSet | null {
    return this.pending("select")?.set ?? this.get("_frame").selected;
  }

  /** Call `undo` when a command is refused, so that a control can show the truth again. */
  onRefusal(undo: () => void): void {
    const once = whenChanged((refused: number) => refused && undo());
    this.watch("_receipt", ({ refusal, handled }) => once(refusal ? handled : 0));
  }

  private redraw(): void {
    const { handled } = this.get("_receipt");
    this.unanswered = this.unanswered.filter((command) => command.id > handled);
    for (const draw of this.frameWatchers) draw();
  }

  private listen(event: string, callback: (...values: any[]) => void): void {
    this.model.on(event, callback);
    this.signal.addEventListener("abort", () => this.model.off(event, callback));
  }

  /** In an app, the search pauses when these reports stop. */
  private reportAlive(): void {
    const now = performance.now();
    if (!this.get("_receipt").is_app || now - this.aliveAt < ALIVE_EVERY_MS) return;
    this.aliveAt = now;
    this.tell({ type: "alive" });
  }

  private heard(): void {
    this.heardAt = performance.now();
    if (!this.polling) this.pushedAt = this.heardAt;
  }

  /** Whether the kernel is working on something, so that more messages should come. */
  private expecting(): boolean {
    return (
      this.unanswered.length > 0 ||
      this.get("_receipt").writing ||
      ["running", "compiling"].includes(this.get("_frame")?.state) ||
      this.get("_answer")?.pending ||
      this.get("_sizes")?.pending ||
      this.get("_detail")?.pending ||
      this.get("_pictures")?.pending ||
      this.get("_forecast")?.pending ||
      this.get("_significance")?.running
    );
  }

  /** Some hosts drop what a thread sends. If updates stay away, poll, one request at a time. */
  private pollIfQuiet(): void {
    const now = performance.now();
    const expecting = this.expecting();
    if (!expecting) this.pushedAt = this.heardAt = now;
    if (!this.polling && now - this.pushedAt > POLL_AFTER_MS) {
      this.polling = true;
      this.tell({ type: "poll", search: this.get("_setup")?.search });
    }
    const silent = now - this.heardAt > SILENT_AFTER_MS;
    if (silent !== this.silent) {
      this.silent = silent;
      this.redraw();
    }
  }
}

/** What Python and the page tell each other. The twin of dora_nb/_widget/messages.py. */

/** Rows for the charts, by the name of their data set. */
export type Rows = Record<string, Record<string, unknown>[]>;
/** A set of columns, as numbers of the table's inputs. */
export type ColumnSet = number[];
export type Phase = "compiling" | "running" | "paused" | "done" | "stopped" | "error";
export type Tab = "table" | "rule" | "chance" | "columns";
export type Sort = "value" | "rows" | "share";

/** A column of the table. `number` is its place among the inputs, if it is one. */
export interface ColumnReport {
  name: string;
  number: number | null;
  role: "input" | "set aside" | "target" | "left out";
  type: string;
  bins: string;
  note: string;
  treatment: string;
}

/** What stays the same for the whole of one search. */
export interface Setup {
  search: number;
  size: string;
  columns: ColumnReport[];
  notes: string[];
  has_data: boolean;
  k: number;
  strategy: string;
  beam_width: number;
  max_size: number | null;
}

export interface Status {
  state: string;
  best: string;
  score: string;
  proof: string;
  work: string;
}

/** The search at one moment. `handled` is the id of the last command that it reflects. */
export interface Frame {
  search: number;
  handled: number;
  state: Phase;
  status: Status;
  message: string;
  refusal: string;
  alpha: number;
  pace: number | null;
  selected: ColumnSet | null;
  following: boolean;
  queue: string;
  step: string;
  code: string;
  rows: Rows;
}

/** One tab of the drill-down on one set. */
export interface Detail {
  set: ColumnSet | null;
  tab: Tab;
  sort: Sort | null;
  page: number;
  pages: number;
  pending: boolean;
  scores: string;
  error: string;
  rows: Rows;
}

/** The test that repeats the search on shuffled targets. */
export interface TrialProgress {
  running: boolean;
  done: number;
  total: number;
  text: string;
  rows: Rows;
}

export type Option = "k" | "strategy" | "beam_width" | "max_size";

/** Commands name columns by their place in `Setup.columns`, and sets by input numbers. */
export type Command =
  | { type: "run" | "pause" | "step" | "restart" | "test" | "cancel" }
  | { type: "alpha"; value: number }
  | { type: "pace"; value: number | null }
  | { type: "option"; name: Option; value: number | string | null }
  | { type: "target"; column: number }
  | { type: "candidates"; columns: number[]; use: boolean }
  | { type: "treat"; column: number; treatment: string }
  | { type: "select"; set: ColumnSet | null }
  | { type: "view"; tab: Tab; sort: Sort | null; page: number };

/** The widget's synced traits. Python writes them; the page only reads, and sends commands. */
export interface Traits {
  _setup: Setup;
  _frame: Frame;
  _detail: Detail;
  _significance: TrialProgress;
  _shared: string | null;
  _packed: DataView;
}

/** What Python and the page tell each other. Keep it in step with dora_nb/_widget/messages.py. */

/** Rows for the charts, by the name of their data set. */
export type Rows = Record<string, Record<string, unknown>[]>;
/** A set of columns, as numbers of the table's inputs. */
export type ColumnSet = number[];
export type Phase = "empty" | "compiling" | "running" | "paused" | "done" | "stopped" | "error";
export type View = "answer" | "search";
export type Tab = "table" | "rule" | "picture" | "chance" | "columns" | "sizes" | "steps" | "forecast";
export type Sort = "value" | "rows" | "share" | "rate" | "lift";

/** A row of the data set "top_sets". `pads` is the rank of a better set that it only adds to. */
export type ListedSet = {
  rank: number;
  set: ColumnSet;
  name: string;
  brief: string;
  score: number;
  pads: number | null;
};

/** A row of the data set "driver_bars". */
export type DriverBar = { number: number; name: string; figure: string; chosen: boolean };

/** The options that name a column which describes the rows. */
export type RowOption = "unit" | "order" | "counts" | "exposure" | "duration" | "weights";

/** A column of the table. `number` is its place among the inputs, if it is one. */
export interface ColumnReport {
  name: string;
  short_name: string;
  number: number | null;
  role: "input" | "set aside" | "target" | "left out" | "named";
  type: string;
  bins: string;
  note: string;
  treatment: string;
  kept: boolean;
}

/** An option of the search, as declared. A list of columns is given by their places. */
export interface Setting {
  value: unknown;
  label: string;
  help: string;
}

/** A caution beside the finding, and the place of the column that it concerns, if any. */
export interface Note {
  text: string;
  column: number | null;
}

/** A sign that the rows are not what the finding takes them for, and the option and column to settle it. */
export interface Caution {
  text: string;
  option: RowOption | "";
  column: number | null;
}

/** With a duration: the target's value that is the event, its other value, and the horizon. */
export interface Event {
  value: string;
  other: string;
  horizon: number;
}

/** What stays the same for the whole of one search. */
export interface Setup {
  search: number;
  size: string;
  columns: ColumnReport[];
  notes: string[];
  cautions: Note[];
  /** The places of the columns that each option names. */
  named: Record<RowOption, number[]>;
  event: Event | null;
  has_data: boolean;
  options: Record<Option, Setting>;
  classes: [code: number, name: string][];
}

/** The tables to choose from. */
export interface Offer {
  examples: [name: string, question: string, about: string][];
  most_bytes: number;
  file: string;
  /** The sheets of an uploaded workbook, and the place of the one that was read. */
  sheets: string[];
  sheet: number;
  columns: string[];
  target: number;
  notes: string[];
}

/** A search that another explorer of the same kernel is running. */
export interface OtherSearch {
  explorer: number;
  target: string;
}

/** The state of the explorer itself, whichever search it shows. */
export interface Receipt {
  /** The id of the last command that the other traits reflect. */
  handled: number;
  view: View;
  refusal: string;
  can_undo: boolean;
  /** Whether the table is an upload that is only in memory. */
  can_save: boolean;
  /** In Voilà and `marimo run`, the page must report that it is open. */
  is_app: boolean;
  others: OtherSearch[];
  /** Whether the report or the model is being written. */
  writing: boolean;
}

/** The finding's summary. `leaking` and `core` are inputs' numbers. */
export interface Answer {
  pending: boolean;
  headline: string;
  cautions: Caution[];
  leak: string;
  leaking: number | null;
  /** A heading and a line for each main driver, and the places of the columns that hold figures. */
  table: string[][];
  figures: number[];
  sentences: string[];
  sureness: string;
  caveat: string;
  core: ColumnSet;
}

/** The best set of each size, as rows for its chart. */
export interface Sizes {
  pending: boolean;
  error: string;
  rows: Rows;
}

export interface Status {
  state: string;
  /** Whether the search or its test is running. */
  is_busy: boolean;
  proof: string;
  work: string;
  /** How much of the progress bar is filled, from 0 to 1. */
  share: number;
  progress: string;
}

/** The open tab of the Search view, and the controls of both views. */
export interface Choices {
  tab: Tab;
  sort: Sort;
  /** The page of a set's groups. */
  page: number;
  /** The page of the last expansion's children. */
  children: number;
  /** The class under "Show". */
  code: number | null;
  /** The number of the input whose bar was clicked. */
  driver: number | null;
  /** The number of the driver within whose values its effect is drawn. */
  by: number | null;
}

/** The search at one moment. `selected` is the set that was chosen or, if none was, the best. */
export interface Frame {
  search: number;
  state: Phase;
  status: Status;
  message: string;
  alpha: number;
  pace: number | null;
  choices: Choices;
  selected: ColumnSet | null;
  is_chosen: boolean;
  queue: string;
  step: string;
  /** How many children the last step had. */
  children: number;
  code: string;
  rows: Rows;
}

/** The open tab of the selected set. `followed` is the class that is shown. */
export interface Detail {
  set: ColumnSet | null;
  page: number;
  pages: number;
  followed: number;
  pending: boolean;
  scores: string;
  error: string;
  rows: Rows;
}

/** The charts of the Answer view. `driver` is the number of the input whose effect is drawn. */
export interface Pictures {
  pending: boolean;
  error: string;
  driver: number | null;
  by: number | null;
  /** The drivers that it can be drawn by. */
  others: [number: number, name: string][];
  followed: number;
  rows: Rows;
}

/** What the guarantee would cost. `costs` has the time in words for α = 0.01, 0.02 and so on. */
export interface Forecast {
  pending: boolean;
  costs: string[];
  rows: Rows;
}

/** A value on a histogram's axis. `at` is its distance from the left end, in bars. */
export interface Mark {
  at: number;
  text: string;
}

/** Per bar, its `rows` and the `hits` of the class `name`. `stops` are the bars' edges. */
export interface Histogram {
  column: number;
  /** `cuts` are those of the open view. This is true if the search has others. */
  from_finding: boolean;
  name: string;
  rows: number[];
  hits: number[];
  stops: Mark[];
  cuts: Mark[];
}

/** The test that repeats the search on shuffled targets. */
export interface SignificanceProgress {
  running: boolean;
  done: number;
  total: number;
  text: string;
  rows: Rows;
}

/** The options that the page has a control for. */
export type Option = "k" | "strategy" | "beam_width" | "max_size" | "padded";

/** Commands name columns by their place in `Setup.columns`, and sets by input numbers. */
export type Command =
  | { type: "run" | "pause" | "step" | "restart" | "undo" | "forecast" | "test" | "cancel" }
  | { type: "report" | "model" | "save_upload" | "other_event" }
  | { type: "stop_other"; explorer: number }
  | { type: "example"; name: string }
  | { type: "upload"; name: string; size: number; start: number }
  | { type: "sheet"; sheet: number }
  | { type: "open"; column: number }
  | { type: "alpha"; value: number }
  | { type: "pace"; value: number | null }
  | { type: "option"; name: Option | "horizon"; value: number | string | boolean | null }
  | { type: "target"; column: number }
  | { type: "candidates"; columns: number[]; use: boolean }
  | { type: "treat"; column: number; treatment: string }
  | { type: "keep"; column: number; keep: boolean }
  | { type: "name"; option: RowOption; column: number | null }
  | { type: "cut"; column: number; text: string }
  | { type: "inspect"; column: number | null }
  | { type: "select"; set: ColumnSet | null }
  | { type: "view"; view: View }
  | { type: "choose"; changes: Partial<Choices> };

/** What the page sends without an id, since no receipt follows. */
export type Notice =
  | { type: "hidden" | "fetch" | "alive" }
  | { type: "poll"; search: number | undefined };

/** Python's answers to "poll" and "fetch". A file's bytes come in parts, before "fetched". */
export type Reply = { type: "polled" | "file_part" } | { type: "fetched"; error: string };

/**
 * The widget's synced traits. Python writes them; the page only reads, and sends commands.
 * Until there is a table, all but the offer and the receipt are null.
 */
export interface Traits {
  _offer: Offer | null;
  _receipt: Receipt;
  _setup: Setup;
  _frame: Frame;
  _answer: Answer;
  _sizes: Sizes;
  _histogram: Histogram | null;
  _detail: Detail;
  _pictures: Pictures;
  _forecast: Forecast;
  _significance: SignificanceProgress;
  _shared: string | null;
  _packed: DataView;
}

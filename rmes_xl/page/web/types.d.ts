// What passes between the page, its worker and Python.

declare const Chart: typeof import("chart.js").Chart;
declare const preact: typeof import("preact");

/** From screens/markup.py. */
type Tree = string | null | { tag: string; props: Record<string, unknown>; children: Tree[] };

type Language = "es" | "en";
type Failure = "unreachable" | "altered" | "insecure" | "stopped";
type Words = Record<Failure | "title" | "retry" | "downloading" | "starting" | "waiting" | "working", string>;

interface Pinned {
  name: string;
  size: number;
  sha256: string;
}

/** From building.py. */
interface Settings {
  address: string;
  files: Pinned[];
  lock: import("pyodide").Lockfile;
  largestFile: number;
  worker: string;
  languages: Record<Language, { screen: Tree; words: Words }>;
}

/** For `Session.act`. It is `hurried` if an earlier one was still unanswered. `busy` is what to say meanwhile. */
interface Action {
  do: string;
  key: string;
  values: string[];
  files: File[];
  hurried: boolean;
  busy?: string;
  form?: HTMLFormElement;
}

interface Reply {
  screen: Tree;
  unsaved: boolean;
  refused?: boolean;
  download?: File;
}

interface Start {
  runtime: Record<string, ArrayBuffer>;
  packages: string;
  lock: Settings["lock"];
  largestFile: number;
}

type Asked = Omit<Action, "busy" | "form"> & { language: Language };

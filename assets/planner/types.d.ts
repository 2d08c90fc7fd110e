// What src/serve/ sends to the planner's page.

/** Each key of a project file, with its values. */
type Study = Record<string, any[]>;

/** An input's `path` or a requirement's `name`, beside its own options. */
type Entry = Record<string, any>;

interface Declaration {
  key: string;
  place: "input" | "reading" | "requirement" | "study" | "question";
  group: string;
  help: string;
  isSwitch: boolean;
  repeats: boolean;
  /** Whether a requirement may give it. */
  varies: boolean;
  placeholder: string;
  choices: string[];
  default: string | null;
  expected: string | null;
}

interface PlanFigures {
  cost: number;
  costWords: string;
  radars: string;
  watched: string | null;
  uncovered: number;
  isProven: boolean;
  status: string;
  bound: string;
  sites: string[];
}

interface PlannerState {
  version: number;
  name: string;
  study: Study;
  isSaved: boolean;
  canUndo: boolean;
  canRedo: boolean;
  kept: { name: string; study: Study; figures: PlanFigures }[];
  outcome: {
    doing: string | null;
    progress: string | null;
    trouble: { kind: "incomplete" | "unserved" | "stopped" | "fault"; message: string } | null;
    map: number | null;
    isCurrent: boolean;
    figures: PlanFigures | null;
    readings: { key: string; path: string; words: string }[];
    notes: string[];
    answer: { page: number; title: string } | null;
  };
}

interface Field {
  element: HTMLElement;
  values(): string[];
  show(values?: string[]): void;
}

// What the Python core answers. See py/tallycheck/api.py.

export type Decision = "confirm" | "continue" | "hand-count" | "counted";
/** By contest, the candidates marked; null if the ballot was not found. */
export type Marks = number[][] | null;
export type Point = [number, number];

export interface Contest {
  name: string;
  winners: number;
  votes_allowed: number;
  candidates: { name: string; votes: number }[];
  reported_winners: number[];
}

export interface Summary {
  title: string;
  fingerprint: string;
  ballots: number;
  risk: string;
  method: string;
  method_title: string;
  fixes_sizes: boolean;
  seeds: "one" | "every-round" | "optional";
  replacement: boolean;
  prior: string | null;
  external: boolean;
  blind: boolean;
  first_round: number;
  later_rounds: string | null;
  contests: Contest[];
  manifests: {
    jurisdiction: string;
    file: string;
    sha256: string;
    batches: number;
    ballots: number;
  }[];
}

export interface AuditEvent {
  type: string;
  hash: string;
}

export interface Prepared {
  setup: object;
  summary: Summary;
  events?: AuditEvent[];
}

export interface Ballot {
  draw: number;
  ballot: number;
  entry: string | null;
  jurisdiction?: string;
  container?: string;
  tabulator?: string;
  batch?: string;
  batch_size?: number;
  position?: string;
  practice?: number[][];
}

export interface PairStanding {
  winner: number;
  loser: number;
  n: number;
  k: number;
  k_plus: number | null;
  k_minus: number | null;
  p_value: number;
  confirmed: boolean;
}

export interface ContestStanding {
  decision: Decision;
  winners: number[] | null;
  p_value: number;
  votes: number[];
  no_vote: number;
  not_found: number;
  pairs: PairStanding[];
  hardest: number;
  chart: { path: Point[]; upper: Point[]; lower: Point[] };
  hand_count: { votes: number[]; no_vote: number | null; not_found: number } | null;
  certainty: "right" | "wrong" | "unsettled" | null;
  explanation: string | null;
}

export interface RoundResult {
  size: number;
  p_values: (number | null)[];
  departs: boolean;
  as_totals: boolean;
  finished: boolean;
}

export interface View {
  phase: "seed" | "entering" | "between" | "exhausted" | "done";
  event_count: number;
  last_hash: string;
  seeds: string[];
  practice_seed: string | null;
  card: Ballot | null;
  counted: number;
  entries: number;
  gap: number | null;
  round: {
    number: number;
    size: number;
    entered: number;
    ballots: number;
    takes_totals: boolean;
  } | null;
  undo: { text: string; draw: number | null } | null;
  recent: string[];
  changes: { event: number; contest: number; before: Decision; after: Decision }[];
  resizings: { event: number; round: number; before: number; after: number; had_totals: boolean }[];
  caveats: string[];
  decision: Decision | null;
  contests: ContestStanding[];
  rounds: RoundResult[];
  more: number | null;
  hand_count_easier: boolean;
}

export interface RoundPlan {
  target: number;
  round_size: number;
  chance: number;
  expected_total: number;
  hand_count_easier: boolean;
}

export interface LeftOut {
  row: number;
  reason: string;
  text: string;
}

export interface StoredManifest {
  jurisdiction: string;
  file: string;
  sha256: string;
  batches: { name: string; size: number }[];
}

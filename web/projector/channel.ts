// The projector asks and the office's window answers, so the projector never opens the audit.

import type { TeamProgress } from "../core/calls.generated";

export interface ShownContest {
  name: string;
  state: string;
  isConfirmed: boolean;
  detail: string;
}

/** All that the projector is ever given. It holds no card, and no vote. */
export interface Scene {
  title: string;
  fingerprint: string;
  seeds: string[];
  headline: string;
  progress: { text: string; value: number; max: number } | null;
  warnings: string[];
  boards: TeamProgress[];
  contests: ShownContest[];
}

export const ASK = "ask";

export const channelOf = (id: string) => new BroadcastChannel(`tallycheck-projector-${id}`);

// What the Tables view shows. Shared links store this shape, so a key never changes its meaning.

import type { RuleForm } from "../core/calls.generated";
export const DEFAULT_RULE = {
  method: "bayes-rla",
  risk: "5%",
  prior: "uniform",
  prior_a: "0.5",
  prior_b: "0.5",
  prior_text: "",
  threshold: "strict",
  share: "55%",
  null_share: "45%",
  beta: "5%",
  replacement: true,
  calibrate: false,
};
export type Rule = typeof DEFAULT_RULE;

export const DEFAULT_STATE = {
  ballots: "100,000",
  sizes: "1-2000",
  rules: [DEFAULT_RULE],
  selected: 0,
  n: "",
  k: "",
};
export type State = typeof DEFAULT_STATE;
export const MOST_RULES = 4;

export const METHODS: Record<string, { title: string; fields: string[] }> = {
  "bayes-rla": { title: "Bayesian RLA", fields: ["prior", "threshold", "calibrate"] },
  bayes: { title: "Bayesian audit", fields: ["prior", "calibrate"] },
  bravo: { title: "BRAVO", fields: ["share", "replacement", "calibrate"] },
  traditional: { title: "Traditional RLA", fields: ["share", "beta", "replacement", "calibrate"] },
  wald: {
    title: "Wald's test",
    fields: ["share", "null_share", "beta", "replacement", "calibrate"],
  },
  clip: { title: "CLIP", fields: ["calibrate"] },
  "bayes-rla-rounds": { title: "Bayesian RLA for rounds", fields: ["prior"] },
  providence: { title: "Providence", fields: ["share"] },
  minerva: { title: "Minerva", fields: ["share"] },
};

export function uses(rule: Rule, field: string): boolean {
  return (
    Object.hasOwn(METHODS, rule.method) && Boolean(METHODS[rule.method]?.fields.includes(field))
  );
}

function priorOf(rule: Rule): string {
  if (rule.prior === "beta") return `beta:${rule.prior_a},${rule.prior_b}`;
  return ["point", "reported"].includes(rule.prior) ? `${rule.prior}:${rule.share}` : rule.prior;
}

/** The rule as the core reads it. */
export function formOf(state: State, rule: Rule): RuleForm {
  return {
    ...rule,
    ballots: state.ballots,
    sizes: state.sizes,
    prior: priorOf(rule),
    threshold: uses(rule, "threshold") ? rule.threshold : null,
    calibrate: uses(rule, "calibrate") && rule.calibrate,
  };
}

export function describe(rule: Rule): string {
  return [
    METHODS[rule.method]?.title ?? rule.method,
    `limit ${rule.risk}`,
    uses(rule, "prior") && `${priorOf(rule)} prior`,
    uses(rule, "threshold") && `${rule.threshold} threshold`,
    uses(rule, "share") && `share ${rule.share}`,
    uses(rule, "null_share") && `null ${rule.null_share}`,
    uses(rule, "beta") && `beta ${rule.beta}`,
    uses(rule, "replacement") && `${rule.replacement ? "with" : "without"} replacement`,
    uses(rule, "calibrate") && rule.calibrate && "calibrated",
  ]
    .filter(Boolean)
    .join(", ");
}

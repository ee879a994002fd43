import { useTask } from "../core/task";
import { FileDrop } from "../widgets/file-drop";
import { binder, Check, Field, Select } from "../widgets/form";
import { Working } from "../widgets/notice";
import { METHODS, type Rule, uses } from "./state";

export function RuleFields({ rule, onChange }: { rule: Rule; onChange: (rule: Rule) => void }) {
  const bind = binder(rule, onChange);
  const reading = useTask("prior_text");
  const prior = uses(rule, "prior") ? rule.prior : "";
  async function readPrior([file]: File[]): Promise<void> {
    if (file) onChange({ ...rule, prior_text: (await reading.run({ file })) ?? "" });
  }
  return (
    <>
      <Select
        {...bind("method")}
        label="Method"
        options={Object.entries(METHODS).map(([name, { title }]) => [name, title])}
      />
      <Field
        {...bind("risk")}
        label={rule.method === "bayes" ? "Upset probability" : "Risk limit"}
        hint="Such as 5% or 0.05."
        short
      />
      {prior && (
        <Select
          {...bind("prior")}
          label="Prior"
          hint="The weight on each true tally."
          options={[
            ["uniform", "Uniform"],
            ["reported", "Reported share, with hedges"],
            ["point", "One share only"],
            ["beta", "Beta (Pólya urn)"],
            ["file", "Weights from a file"],
          ]}
        />
      )}
      {prior === "beta" && (
        <div class="row">
          <Field {...bind("prior_a")} label="Winner's count (A)" short />
          <Field {...bind("prior_b")} label="Loser's count (B)" short />
        </div>
      )}
      {prior === "file" && (
        <>
          <FileDrop label="Prior file" hint="Rows of tally and weight." paste onFiles={readPrior} />
          <Working task={reading} errors />
        </>
      )}
      {(uses(rule, "share") || prior === "point" || prior === "reported") && (
        <Field {...bind("share")} label="Winner's reported share" short />
      )}
      {uses(rule, "null_share") && (
        <Field {...bind("null_share")} label="Share if the winner lost" short />
      )}
      {uses(rule, "beta") && (
        <Field
          {...bind("beta")}
          label="Beta"
          hint="Bounds the chance of a needless hand count."
          short
        />
      )}
      {uses(rule, "threshold") && (
        <Select
          {...bind("threshold")}
          label="Threshold"
          options={[
            ["strict", "Strict, as in a live audit"],
            ["paper", "As in the paper"],
          ]}
        />
      )}
      {uses(rule, "replacement") && (
        <Check
          label="With replacement"
          checked={rule.replacement}
          onChange={(replacement) => onChange({ ...rule, replacement })}
        />
      )}
      {uses(rule, "calibrate") && (
        <Check
          label="Calibrate"
          hint="Move the threshold to spend the whole limit on exactly these sizes."
          checked={rule.calibrate}
          onChange={(calibrate) => onChange({ ...rule, calibrate })}
        />
      )}
    </>
  );
}

import { Check, Radios } from "../widgets/form";
import type { StepProps } from "./contests-step";
import { blankMachine } from "./draft";

export function KindQuestion({ form, onChange }: StepProps) {
  return (
    <>
      <Radios
        label="What can your voting system export?"
        value={form.kind}
        onChange={(kind) =>
          onChange({ ...form, ...blankMachine(), kind, source: "manifest", method: "" })
        }
        options={[
          [
            "polling",
            "Only the totals, or I am not sure",
            "Ballot polling. It works with any voting system, but not for a ranked contest.",
          ],
          [
            "batch",
            "Totals for each batch or precinct",
            "Batch comparison. You count a few whole batches by hand.",
          ],
          [
            "ballot",
            "A record of each ballot (cast vote records)",
            "Ballot comparison. The fewest ballots, if most are still in the order they were scanned. Some batches may have only totals. A ranked contest needs this.",
          ],
        ]}
      />
      {form.kind === "batch" && (
        <Check
          label="Add up the totals from cast vote records"
          hint="Each record must name its batch. The cards need not be in order."
          checked={form.summed}
          onChange={(summed) => onChange({ ...form, ...blankMachine(), summed })}
        />
      )}
    </>
  );
}

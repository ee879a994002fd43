import { binder, Check, Field } from "../widgets/form";
import { Details } from "../widgets/page";
import type { StepProps } from "./contests-step";

export function BatchRules({ form, onChange }: Pick<StepProps, "form" | "onChange">) {
  const bind = binder(form, onChange);
  return (
    <Details summary="If your rules add batches, or some batches are mixed">
      <Check
        label="Count at least one batch in every jurisdiction"
        hint="Each one with no batch in round 1 gets one, picked from the seed. It is no part of the test."
        checked={form.each_jurisdiction}
        onChange={(each_jurisdiction) => onChange({ ...form, each_jurisdiction, work: "rounds" })}
      />
      <Field
        {...bind("named_batches")}
        label="Batches that must be counted"
        hint="Names from the manifest, joined by semicolons: Box 4; Adams: Box 9. The audit must go in rounds."
      />
      <Field
        {...bind("combined_batches")}
        label="Batches that are mixed together"
        hint="Each group becomes one batch: Box 1 + Box 2; Box 7 + Box 8."
      />
    </Details>
  );
}

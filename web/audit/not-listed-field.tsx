import { Field } from "../widgets/form";
import { Details } from "../widgets/page";

interface Props {
  name: string;
  value: string;
  onChange: (value: string) => void;
}

/** Folded away, since an honest set-up never needs it. */
export function NotListedField(field: Props) {
  return (
    <Details summary="A marked name is not here">
      <Field
        {...field}
        label="Ballots marked for a name that is not listed"
        hint="A candidate on the ballot whom the set-up left out. Each counts against the reported result."
        numeric
      />
    </Details>
  );
}

import { useEffect } from "preact/hooks";
import { sessions } from "../audit/sessions";
import { SetupFacts } from "../audit/setup-facts";
import type { Prepared } from "../core/calls.generated";
import { useObserved } from "../core/observable";
import { go } from "../core/route";
import { useLiveTask, useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { Form } from "../widgets/form";
import { Notice, Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { BallotsStep } from "./ballots-step";
import { ContestsStep } from "./contests-step";
import { blankForm, draft, type SetupForm } from "./draft";
import { MethodStep } from "./method-step";

// Each step is checked with the later ones filled in by answers that cannot be at fault.
const ANY_METHOD = { risk: "5%", work: "ballots", method: "" };
const ANY_BALLOTS = { source: "number", ballots: "1000000000", manifests: [] };
const STEPS = [
  {
    path: "contests",
    title: "What is being audited?",
    Fields: ContestsStep,
    rest: { ...ANY_METHOD, ...ANY_BALLOTS },
  },
  { path: "ballots", title: "Which ballots can be drawn?", Fields: BallotsStep, rest: ANY_METHOD },
  { path: "method", title: "How will you work?", Fields: MethodStep, rest: {} },
];

export function SetupPage({ step }: { step: string }) {
  const { form } = useObserved(draft);
  useEffect(() => void draft.load(), []);
  if (!form) return null;
  if (step === "check") return <CheckStep form={form} />;
  const index = Math.max(
    0,
    STEPS.findIndex(({ path }) => path === step),
  );
  return <Step key={index} index={index} form={form} />;
}

function Step({ index, form }: { index: number; form: SetupForm }) {
  const { title, Fields, rest } = STEPS[index] as (typeof STEPS)[number];
  const checking = useTask("preview");
  async function next(): Promise<void> {
    if (await checking.run({ form: { ...form, ...rest } })) {
      go(`new/${STEPS[index + 1]?.path ?? "check"}`);
    }
  }
  return (
    <div class="prose">
      <Title caption={`Step ${index + 1} of 4`}>{title}</Title>
      <Form error={checking.error} onSubmit={next}>
        <Fields form={form} onChange={draft.set} />
        <Actions>
          <Button>Continue</Button>
          <a href={index ? `#/new/${STEPS[index - 1]?.path}` : "#/"}>Back</a>
        </Actions>
        <Working task={checking} />
      </Form>
    </div>
  );
}

function CheckStep({ form }: { form: SetupForm }) {
  const checking = useLiveTask("preview", { form });
  const prepared = checking.result;
  function create(ready: Prepared): void {
    go(`audit/${sessions.create(ready)}`);
    draft.set(blankForm());
  }
  return (
    <div class="prose">
      <Title caption="Step 4 of 4">Check the set-up</Title>
      <Working task={checking} errors />
      {prepared && (
        <>
          <SetupFacts summary={prepared.summary} />
          <Notice kind="info" title="Publish the fingerprint before the dice are rolled">
            It lets anyone confirm later that nothing above was changed once the sample was known.
            The set-up cannot be edited after this step.
          </Notice>
        </>
      )}
      <Actions>
        {prepared && (
          <Button kind="primary" onClick={() => create(prepared)}>
            Create the audit
          </Button>
        )}
        {prepared && <Button onClick={() => print()}>Print this set-up</Button>}
        {STEPS.map(({ path }) => (
          <a key={path} href={`#/new/${path}`}>
            Change the {path}
          </a>
        ))}
      </Actions>
    </div>
  );
}

import type { MethodPlan } from "../core/calls.generated";
import { background } from "../core/engine";
import { count, percent, plural } from "../core/format";
import { go } from "../core/route";
import { useTask } from "../core/task";
import { CastField, Fold } from "../setup/contest-rules";
import { ContestFields } from "../setup/contests-step";
import { blankContest, blankForm, draft, type SetupForm } from "../setup/draft";
import { RISK_HINT } from "../setup/method-step";
import { useKept } from "../storage/kept";
import { Actions, Button } from "../widgets/button";
import { Chart } from "../widgets/chart";
import { binder, Field, Form } from "../widgets/form";
import { Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { Table } from "../widgets/table";
import { Kinds } from "./kinds";
import { PlanSummary } from "./plan-summary";

const FIRST_FORM: SetupForm = {
  ...blankForm(),
  contests: [{ ...blankContest(), name: "My contest" }],
  source: "number",
  work: "rounds",
};

export function PlanPage() {
  const [kept, setForm] = useKept("plan", "form", FIRST_FORM);
  const form = { ...FIRST_FORM, ...kept };
  const planning = useTask("plan");
  const describing = useTask("preview");
  const comparing = useTask("compare", background);
  function change(changed: SetupForm): void {
    setForm(changed);
    planning.clear();
    describing.clear();
    comparing.clear();
  }
  async function plan(): Promise<void> {
    if (!(await planning.run({ form }))) return;
    comparing.run({ form });
    if (form.contests[0]?.needs) describing.run({ form: { ...form, work: "ballots" } });
  }
  const bind = binder(form, change);
  const result = planning.result;
  return (
    <>
      <Title>Plan an audit</Title>
      <p class="prose">
        For one contest, type its votes below. For a whole ballot,{" "}
        <a href="#/plan/contests">plan from your files</a>. Neither creates an audit.
      </p>
      <div class="columns">
        <Form error={planning.error} onSubmit={plan}>
          <ContestFields
            contest={form.contests[0] ?? blankContest()}
            index={0}
            onChange={(contest) => change({ ...form, contests: [contest] })}
          />
          <Field
            {...bind("ballots")}
            label="Number of ballots"
            hint="In the jurisdictions that hold this contest, including ballots without it."
            numeric
          />
          <Fold summary="If some ballots cast are in no manifest" startsOpen={Boolean(form.cast)}>
            <CastField {...bind("cast")} />
          </Fold>
          <Field {...bind("risk")} label="Risk limit" hint={RISK_HINT} short />
          <Field {...bind("chance")} label="Chance of finishing" hint="In the first round." short />
          <Actions>
            <Button>Plan</Button>
          </Actions>
        </Form>
        <section aria-label="The plan">
          <Working task={planning} />
          {result && (
            <>
              <h2 class="first" aria-live="polite">
                Examine {plural(result.round_size, "ballot")} in round 1
              </h2>
              {describing.result && (
                <p>The outcome to confirm: {describing.result.contests[0]?.outcome}.</p>
              )}
              <PlanSummary plan={result} />
              <Actions>
                <Button
                  onClick={() => {
                    draft.set({ ...form, source: "manifest" });
                    go("new/contests");
                  }}
                >
                  Start an audit with these numbers
                </Button>
              </Actions>
              <Kinds form={form} />
            </>
          )}
        </section>
      </div>
      <Working task={comparing} errors />
      {comparing.result && <Comparison methods={comparing.result} />}
    </>
  );
}

function Comparison({ methods }: { methods: MethodPlan[] }) {
  return (
    <>
      <h2>The polling methods compared</h2>
      <Chart
        title="Ballots to expect in all, if the margin was overstated"
        x="True margin, as a share of the reported one"
        y="Ballots, roughly"
        formatX={percent}
        lines={methods.map(({ title, margins, expected_totals: totals }) => ({
          label: title,
          points: margins.map((margin, index) => [margin, totals[index] ?? null]),
        }))}
      />
      <Table
        caption="The first round, and its chance of finishing"
        head={["Method", "#Ballots", "#As reported", "#At half the margin"]}
        rows={methods.map(({ title, round_size: size, chances, margins }) => [
          title,
          count(size),
          percent(chances[0] ?? 0),
          percent(chances[margins.indexOf(0.5)] ?? 0),
        ])}
      />
    </>
  );
}

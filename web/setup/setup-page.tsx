import { useEffect, useState } from "preact/hooks";
import { kindOf } from "../audit/kinds";
import { sessions } from "../audit/sessions";
import { SetupFacts } from "../audit/setup-facts";
import { background } from "../core/engine";
import { useObserved } from "../core/observable";
import { go } from "../core/route";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { BallotsStep } from "./ballots-step";
import { ContestsStep } from "./contests-step";
import { contestsToCheck, isVouched } from "./definitions";
import { DefinitionsStep } from "./definitions-step";
import { DifferencesStep } from "./differences-step";
import { ANY_METHOD, allSampled, amend, draft, heldEverywhere, type SetupForm } from "./draft";
import { ExportStep } from "./export-step";
import { ballotsIn } from "./many-manifests";
import { MethodStep } from "./method-step";
import { WorkTotals } from "./outlook";
import { PublishingNotice, useGrouping } from "./publishing-notice";
import { RankingsNotice, ReportedRounds } from "./ranked-check";
import { isPlanning, StepFrame, type StepName, StepTitle, stepsOf } from "./step-frame";
import { useOutlook } from "./use-outlook";

const ANY_BALLOTS = { source: "number", ballots: "1000000000", manifests: [], cast: "" };
/** Unanimous, so that only as many missing ballots as listed ones could overturn it. */
function anyContest(form: SetupForm) {
  const candidates = [Math.max(1, ballotsIn(form.manifests)), 0].map((votes) => ({
    name: String(votes),
    votes: String(votes),
  }));
  const contests = [{ name: "In any contest", winners: "1", votes_allowed: "", candidates }];
  return { kind: "polling", unlisted: 0, contests };
}
const TYPED_STEPS = {
  contests: { Fields: ContestsStep, rest: { ...ANY_METHOD, ...ANY_BALLOTS } },
  ballots: { Fields: BallotsStep, rest: ANY_METHOD },
  method: { Fields: MethodStep, rest: {} },
};

export function SetupPage({ step: wanted }: { step: string }) {
  const { form } = useObserved(draft);
  useEffect(() => void draft.load(), []);
  if (!form) return null;
  const steps = stepsOf(form);
  const step = steps.find((name) => name === wanted) ?? "contests";
  if (form.created && step !== "contests") return <Created id={form.created} />;
  if (form.source === "manifest" && !form.ordered && step !== "contests")
    return <TypedStep key="ballots" step="ballots" form={form} />;
  // No link or bookmark leads past the check against the ballot.
  const isPast = (name: StepName) => steps.slice(0, steps.indexOf(step)).includes(name);
  const { machine } = kindOf(form);
  // Ticks for scanners name batches by number, so they must follow a change of manifests first.
  const hasOldTicks =
    form.kind === "ballot" &&
    !form.comparison &&
    !form.surveyed &&
    form.pooling.unordered.length > 0;
  if (step === "export" || (isPast("export") && (hasOldTicks || !contestsToCheck(form).length)))
    return machine && <ExportStep form={form} machine={machine} />;
  const isChecked = (isPlanning() || isVouched(form)) && (!machine || form.comparison);
  if (step === "definitions" || (isPast("definitions") && !isChecked))
    return <DefinitionsStep form={form} />;
  if (step === "differences") return <DifferencesStep form={form} onChange={draft.set} />;
  if (step === "check") return <CheckStep form={form} />;
  if (step === "method") return <ProposedMethodStep form={form} />;
  return <TypedStep key={step} step={step} form={form} />;
}

/** Back from a new audit leads here. */
function Created({ id }: { id: string }) {
  return (
    <div class="prose">
      <Title>This set-up is finished</Title>
      <p>The audit has been created. Until the seed, you can edit it in its Set-up tab.</p>
      <Actions>
        <a class="button primary" href={`#/audit/${id}`}>
          Go to the audit
        </a>
        <a href="#/new/contests">Start another audit</a>
      </Actions>
    </div>
  );
}

/** The step waits for the proposal, so that no answer changes under the reader's hand. */
function ProposedMethodStep({ form }: { form: SetupForm }) {
  const proposing = useTask("propose_work");
  const [isReady, setReady] = useState(form.work !== form.proposed_work || form.method !== "");
  useEffect(() => {
    if (isReady) return;
    // A form that the core refuses gets no proposal, and the step shows why.
    proposing.run({ form }).then((proposal) => {
      if (proposal) amend({ work: proposal.work, proposed_work: proposal.work });
      setReady(true);
    });
  }, []);
  if (!isReady) return <Working task={proposing} />;
  return <TypedStep step="method" form={form} proposal={proposing.result?.reason} />;
}

interface TypedProps {
  step: keyof typeof TYPED_STEPS;
  form: SetupForm;
  proposal?: string;
}

function TypedStep({ step, form, proposal }: TypedProps) {
  const { Fields, rest } = TYPED_STEPS[step];
  const checking = useTask("preview");
  const contestsComeLater = kindOf(form).machine && step !== "method";
  const ordering = useTask("order_manifests");
  // The plan may fill in the size just after its absence was refused.
  const isMended =
    checking.error?.field === "first_round" && form.first_round === form.planned_round;
  useEffect(() => {
    if (isMended && form.first_round) checking.clear();
  }, [form.first_round, isMended]);
  const filled = {
    ...form,
    ...rest,
    ...(step === "contests" && { contests: allSampled(heldEverywhere(form)) }),
    ...(step === "ballots" && { contests: allSampled(form.contests) }),
    ...(contestsComeLater && anyContest(form)),
  };
  async function check(): Promise<boolean> {
    if (!(await checking.run({ form: filled }))) return false;
    if (step !== "ballots" || form.ordered) return true;
    const places = await ordering.run({ names: form.manifests.map((each) => each.jurisdiction) });
    if (!places || draft.form !== form) return false;
    const manifests = places.flatMap((place) => form.manifests[place] ?? []);
    draft.set({ ...form, manifests, ordered: true });
    return true;
  }
  return (
    <StepFrame form={form} step={step} task={checking} check={check}>
      <Fields form={form} onChange={draft.set} proposal={proposal} />
    </StepFrame>
  );
}

function CheckStep({ form }: { form: SetupForm }) {
  const checking = useTask("preview");
  const estimate = useOutlook(form);
  const summary = checking.result;
  const preparing = useTask("prepare");
  const grouping = useGrouping(form);
  const [checked, setChecked] = useState<SetupForm | null>(null);
  const [isCreating, setCreating] = useState(false);
  const counting = useTask("ranked_records");
  const ranked = counting.result ?? [];
  async function check(): Promise<void> {
    const ready = await checking.run({ form });
    const hasRanked = form.contests.some(({ ranking }) => ranking);
    if (ready && (!hasRanked || (await counting.run({ form })))) setChecked(form);
  }
  useEffect(() => void check(), [form]);
  // The set-up on screen may be from before the last tick, and must not be the one created.
  const isWaiting = isCreating || checked !== form || grouping.task.progress !== null;
  async function create(): Promise<void> {
    setCreating(true);
    // It holds the export, which the audit does not need.
    background.retire();
    const prepared = await preparing.run({ form });
    if (!prepared || draft.form !== form) return setCreating(false);
    const id = sessions.create(prepared);
    if (form.replaces) await sessions.replace(form.replaces.id, id);
    go(`audit/${id}`);
    draft.clear(id);
  }
  const changes = [
    [kindOf(form).machine ? "export" : "contests", "contests"],
    ["ballots", "ballots"],
    ["method", "method"],
  ];
  return (
    <div class="prose">
      <StepTitle form={form} step="check" />
      <Working task={checking} errors />
      {summary && (
        <>
          <WorkTotals form={form} estimate={estimate} />
          <Warnings items={summary.warnings} />
          <Working task={counting} errors />
          {ranked.map((each) => (
            <ReportedRounds key={each.contest} {...each} />
          ))}
          <SetupFacts summary={summary} />
        </>
      )}
      {checked && form.kind === "ballot" && <PublishingNotice form={form} grouping={grouping} />}
      <RankingsNotice contests={ranked} />
      {summary && (
        <Notice kind="info" title="Publish the fingerprint before the dice are rolled">
          It lets anyone confirm later that nothing above was changed once the sample was known. The
          set-up cannot be edited once the seed is entered.
        </Notice>
      )}
      <Working task={preparing} errors />
      <Actions>
        {summary && (
          <Button kind="primary" disabled={isWaiting} onClick={create}>
            {form.replaces ? "Replace the audit" : "Create the audit"}
          </Button>
        )}
        {summary && <Button onClick={() => print()}>Print this set-up</Button>}
        {changes.map(([path, name]) => (
          <a key={path} href={`#/new/${path}`}>
            Change the {name}
          </a>
        ))}
      </Actions>
    </div>
  );
}

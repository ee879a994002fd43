import type { CheckLine } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { usePrinting } from "../core/printing";
import { Details } from "../widgets/page";
import { bareTitle, MARKS, merged, titleText } from "./wording";

const FEW_PROBLEMS = 5;
const FEW_PASSED = 12;

/** With `named`, each check says which contest it is about. */
function Lines({ checks, named }: { checks: CheckLine[]; named?: boolean }) {
  return (
    <ul class="checklist">
      {checks.map((check, index) => (
        <li key={index} class={check.status}>
          <span class="mark">{MARKS[check.status]}</span>
          <div>
            <strong>{named ? titleText(check) : bareTitle(check)}</strong>
            <p>{check.detail}</p>
            {check.cause && <p>Possible cause: {check.cause}</p>}
          </div>
        </li>
      ))}
    </ul>
  );
}

/** The first few on screen, and all on paper. Checks on the whole audit explain the rest, so lead. */
export function Problems(props: { title: string; checks: CheckLine[]; named: boolean }) {
  const isPrinting = usePrinting();
  const checks = merged(props.checks).sort(
    (a, b) => Number(b.essential) - Number(a.essential) || Number(!b.contest) - Number(!a.contest),
  );
  if (!checks.length) return null;
  const rest = isPrinting ? [] : checks.splice(FEW_PROBLEMS);
  return (
    <>
      <h3>{props.title}</h3>
      <Lines checks={checks} named={props.named} />
      {rest.length > 0 && (
        <Details summary={`${count(rest.length)} more`}>
          <Lines checks={rest} named={props.named} />
        </Details>
      )}
    </>
  );
}

export function Passed({ checks, named }: { checks: CheckLine[]; named: boolean }) {
  if (!checks.length) return null;
  const lines = <Lines checks={checks} named={named} />;
  return (
    <>
      <h3>What agrees</h3>
      {checks.length <= FEW_PASSED ? (
        lines
      ) : (
        <>
          <p>{plural(checks.length, "check")} passed.</p>
          <Details summary="Show every check that passed">{lines}</Details>
        </>
      )}
    </>
  );
}

export function ContestChecks({ checks }: { checks: CheckLine[] }) {
  const order = ["failed", "unchecked", "passed"];
  return (
    <Lines checks={[...checks].sort((a, b) => order.indexOf(a.status) - order.indexOf(b.status))} />
  );
}

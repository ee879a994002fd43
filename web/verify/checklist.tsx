import { useEffect, useRef } from "preact/hooks";
import { STATUS } from "../audit/wording";
import type { Verification, VerifyResult } from "../core/calls.generated";
import { download, pageVersion } from "../core/download";
import { probability } from "../core/format";
import { Actions, Button } from "../widgets/button";
import { Bullets } from "../widgets/notice";
import { Details, Facts, Hash, Tabs } from "../widgets/page";
import { Table } from "../widgets/table";

const MARKS = { passed: "✓ Passed", failed: "✗ Failed", unchecked: "? Not checked" };
const VERDICTS = {
  verified: ["confirm", "✓", "Consistent"],
  incomplete: ["continue", "?", "Partly checked"],
  mismatch: ["hand-count", "✗", "A mismatch was found"],
};

export function VerifyTabs({ current }: { current: string }) {
  const links: [string, string][] = [
    ["verify", "From files"],
    ["numbers", "From numbers alone"],
  ];
  return <Tabs label="Ways to verify" links={links} current={current} />;
}

/** Typed numbers come from no file. */
type Answer = Verification & Partial<VerifyResult>;

function asText(answer: Answer): string {
  return [
    `Checked with Tallycheck ${pageVersion}`,
    ...(answer.file ? [`${answer.file}, SHA-256 ${answer.sha256}`] : []),
    answer.summary,
    answer.risk_summary,
    ...answer.checks.map(
      ({ status, title, detail, cause }) => `${MARKS[status]}: ${title}. ${detail} ${cause}`,
    ),
    ...answer.remarks,
    ...answer.working.map(({ title, lines }) => [title, ...lines].join("\n  ")),
  ].join("\n\n");
}

export function Checklist({
  answer,
  children,
}: {
  answer: Answer;
  children?: preact.ComponentChildren;
}) {
  const [style, sign, title] =
    answer.caveats.length && answer.verdict !== "mismatch"
      ? ["hand-count", "!", "Do not rely on this result yet"]
      : VERDICTS[answer.verdict];
  const checks = [...answer.checks].sort(
    (a, b) => Number(b.status === "failed") - Number(a.status === "failed"),
  );
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <section aria-label="The answer" data-verdict={answer.verdict}>
      <div class={`decision ${style}`}>
        <span class="sign" aria-hidden="true">
          {sign}
        </span>
        <div>
          <h2 ref={heading} tabIndex={-1}>
            {title}
          </h2>
          <p>{answer.summary}</p>
        </div>
      </div>
      <h3>Was the risk limit met?</h3>
      <p class="total">{answer.risk_summary}</p>
      {answer.contests.length > 0 && (
        <Table
          caption="As recomputed"
          head={["Contest", "#p-value", "Decision"]}
          rows={answer.contests.map(({ name, decision, p_value: p }) => [
            name,
            probability(p),
            decision === "unknown" ? "Not known" : STATUS[decision],
          ])}
        />
      )}
      <h3>What was checked</h3>
      <ul class="checklist">
        {checks.map((check, index) => (
          <li key={index} class={check.status}>
            <span class="mark">{MARKS[check.status]}</span>
            <div>
              <strong>{check.title}</strong>
              <p>{check.detail}</p>
              {check.cause && <p>Possible cause: {check.cause}</p>}
            </div>
          </li>
        ))}
      </ul>
      {answer.remarks.length > 0 && (
        <>
          <h3>Remarks</h3>
          <Bullets items={answer.remarks} />
        </>
      )}
      <Facts
        rows={[
          answer.file !== undefined && ["File", answer.file],
          answer.sha256 !== undefined && ["SHA-256", <Hash key="hash" value={answer.sha256} />],
          ["Checked with", `Tallycheck ${pageVersion}`],
        ]}
      />
      <Details summary="Show the working">
        {children}
        {answer.working.map((section, index) => (
          <div key={index}>
            <h3>{section.title}</h3>
            <pre>{section.lines.join("\n")}</pre>
          </div>
        ))}
      </Details>
      <Actions>
        <Button onClick={() => print()}>Print this answer</Button>
        <Button onClick={() => download("verification.txt", asText(answer), "text/plain")}>
          Download this answer
        </Button>
      </Actions>
    </section>
  );
}

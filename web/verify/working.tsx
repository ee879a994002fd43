import { useEffect, useRef, useState } from "preact/hooks";
import type { WorkingSection } from "../core/calls.generated";
import type { Refusal } from "../core/engine";
import { asRefusal } from "../core/task";
import { Button } from "../widgets/button";
import { Field, Form } from "../widgets/form";
import type { Ask } from "./use-verification";

export function Sections({ sections }: { sections: WorkingSection[] }) {
  return (
    <>
      {sections.map((section, index) => (
        <div key={index}>
          <h3>{section.title}</h3>
          <pre>{section.lines.join("\n")}</pre>
        </div>
      ))}
    </>
  );
}

/** The working of a contest's p-value, and of whichever draw is asked for. */
export function DrawWorking(props: {
  contest: string;
  hasDraws?: boolean;
  ask: Ask;
  /** The working of draw 1, if it is known already. */
  first?: WorkingSection[];
}) {
  const { contest, hasDraws = true, ask, first = null } = props;
  const [draw, setDraw] = useState("1");
  const [sections, setSections] = useState<WorkingSection[] | null>(first);
  const [error, setError] = useState<Refusal | null>(null);
  const asked = useRef(0);
  async function show(): Promise<void> {
    const turn = ++asked.current;
    setError(null);
    try {
      const found = await ask((call, audit) => call("verify_working", { audit, contest, draw }));
      // A contest's draw comes last from the core, but belongs beside the field that chose it.
      if (turn === asked.current) setSections(contest ? found.reverse() : found);
    } catch (problem) {
      setSections(null);
      setError(asRefusal(problem));
    }
  }
  useEffect(() => {
    if (!first) show();
  }, []);
  return (
    <>
      <Form error={error} onSubmit={show}>
        {hasDraws && (
          <div class="row no-print">
            <Field
              label="Draw to show"
              name="draw"
              hint="Its place in the draw order."
              numeric
              value={draw}
              onChange={setDraw}
            />
            <Button onClick={show}>Show this draw's working</Button>
          </div>
        )}
      </Form>
      <div aria-live="polite">
        {sections && <Sections sections={sections} />}
        {sections?.length === 0 && <p>These files give no working to show here.</p>}
      </div>
    </>
  );
}

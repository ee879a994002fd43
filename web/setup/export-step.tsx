// The voting system's files, and the contests ticked in them.
import { useState } from "preact/hooks";
import type { Machine } from "../audit/kinds";
import type { MachineFiles } from "../core/calls.generated";
import { background, Refusal } from "../core/engine";
import { plural } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Check, Group } from "../widgets/form";
import { Notice, Warnings, Working } from "../widgets/notice";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";
import { amend, draft, type SetupForm, unreconciled } from "./draft";
import { StepFrame } from "./step-frame";

export function ExportStep({ form, machine }: { form: SetupForm; machine: Machine }) {
  const listing = useTask(machine.list, background);
  const drafting = useTask("draft_definitions");
  const [refusal, setRefusal] = useState<Refusal | null>(null);
  const [lacksFiles, setLacksFiles] = useState(false);
  const { manifests, found, ticked } = form;
  const usable = found?.contests.filter(({ problem }) => !problem).map(({ name }) => name) ?? [];

  async function read(files: File[]): Promise<void> {
    draft.exported = files;
    setLacksFiles(false);
    listing.clear();
    amend({ ...unreconciled(), found: null });
    const listed = files.length > 0 && (await listing.run({ files, manifests }));
    if (!listed) return;
    const names = listed.contests.filter(({ problem }) => !problem).map(({ name }) => name);
    const kept = names.filter((name) => names.length === 1 || ticked.includes(name));
    amend({ found: listed, ticked: kept });
  }

  async function check(): Promise<boolean> {
    if (form.comparison) return true;
    const files = draft.exported;
    if (files.length && !found) {
      // The reading was cancelled, or is still going on.
      if (!listing.progress) await read(files);
      return false;
    }
    setLacksFiles(!files.length);
    if (!files.length || !found) {
      scrollTo(0, 0);
      return false;
    }
    if (!ticked.length) {
      setRefusal(new Refusal("Tick at least one contest.", "contests"));
      return false;
    }
    const definitions = await drafting.run({
      proposals: found.contests,
      earlier: form.definitions,
    });
    if (definitions) amend({ definitions });
    return Boolean(definitions);
  }

  function choose(changed: string[]): void {
    setRefusal(null);
    amend({ ...unreconciled(), ticked: changed });
  }

  const others = (added: File[]) =>
    draft.exported.filter((file) => !added.some(({ name }) => name === file.name));
  return (
    <StepFrame
      form={form}
      step="export"
      task={{ ...drafting, error: refusal ?? drafting.error }}
      check={check}
    >
      {lacksFiles && (
        <Notice kind="error">
          {found
            ? "Choose the same files again. The page keeps your answers, but not the files."
            : "Add the voting system's files."}
        </Notice>
      )}
      <FileDrop
        label={machine.label}
        hint={machine.hint}
        folders
        onFiles={(added) => read([...others(added), ...added])}
      />
      {draft.exported.length > 0 && (
        <p>
          <Button onClick={() => read([])}>
            Remove{" "}
            {draft.exported.length > 1
              ? `these ${draft.exported.length} files`
              : draft.exported[0]?.name}
          </Button>
        </p>
      )}
      <Working task={listing} errors />
      {found && (
        <>
          <HowRead found={found} />
          <Group label="Contests to audit" name="contests">
            {usable.length > 2 && (
              <Actions>
                <Button onClick={() => choose(usable)}>Tick all</Button>
                <Button onClick={() => choose([])}>Untick all</Button>
              </Actions>
            )}
            {found.contests.map(({ name, problem }) =>
              problem ? (
                <p class="hint" key={name}>
                  <strong>{name || "Unnamed contest"}</strong> cannot be audited. {problem}
                </p>
              ) : (
                <Check
                  key={name}
                  label={name || "Unnamed contest"}
                  checked={ticked.includes(name)}
                  onChange={(on) =>
                    choose(on ? [...ticked, name] : ticked.filter((other) => other !== name))
                  }
                />
              ),
            )}
          </Group>
        </>
      )}
    </StepFrame>
  );
}

function HowRead({ found }: { found: MachineFiles }) {
  const { columns_left_out: columns, rows_left_out: rows } = found;
  return (
    <>
      <p role="status">Read {found.description}.</p>
      <Warnings items={found.warnings} />
      {columns.length > 0 && <p>Columns left out, as not being choices: {columns.join("; ")}.</p>}
      {rows.length > 0 && (
        <Details summary={`${plural(rows.length, "row")} left out, and why`}>
          <Table
            caption="Rows left out"
            head={["File", "#Row", "Why", "What it holds"]}
            rows={rows}
          />
        </Details>
      )}
    </>
  );
}

import { useState } from "preact/hooks";
import type { UploadedManifest } from "../core/calls.generated";
import { background, Refusal } from "../core/engine";
import { replaced, without } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { binder, Field, Form, Group } from "../widgets/form";
import { ManifestUpload } from "../widgets/manifest-upload";
import { Notice, Working } from "../widgets/notice";
import { Title } from "../widgets/page";
import { Checklist, VerifyTabs } from "./checklist";

const BLANK = {
  file: null as File | null,
  manifests: [] as UploadedManifest[],
  seed: "",
  fingerprint: "",
  ballots: "",
};

export function VerifyPage() {
  const [given, setGiven] = useState(BLANK);
  const [draw, setDraw] = useState("1");
  const [lacking, setLacking] = useState<Refusal | null>(null);
  const task = useTask("verify", background);
  // An answer must never stand beside inputs other than its own.
  function change(changed: typeof BLANK): void {
    setGiven(changed);
    setLacking(null);
    task.clear();
    background.start().catch(() => {});
  }
  function verify(): void {
    const { file, manifests, seed, fingerprint, ballots } = given;
    if (!file) {
      setLacking(new Refusal("Choose the audit's file first."));
      return;
    }
    const optional = {
      seed: seed || null,
      fingerprint: fingerprint || null,
      ballots: ballots || null,
    };
    task.run({ file, manifests, show_draw: draw, ...optional });
  }
  const bind = binder(given, change);
  const { manifests } = given;
  return (
    <div class="prose">
      <Title>Verify an audit</Title>
      <VerifyTabs current="verify" />
      <div class="no-print">
        <p>
          Everything is recomputed on this computer. The more you give, the more can be checked.
        </p>
        <Form error={lacking ?? task.error} onSubmit={verify}>
          <FileDrop
            label="The audit's file"
            hint="A Tallycheck record, an Arlo audit report, or a ballot list from Stark's page."
            paste
            onFiles={([file]) => change({ ...given, file: file ?? null })}
          />
          {given.file && (
            <Notice kind="success" title="File chosen">
              {given.file.name}
            </Notice>
          )}
          <Group
            label="Ballot manifests (optional)"
            hint="Needed to redo an Arlo draw, and to check a list's batches."
          >
            {manifests.map((manifest, index) => (
              <div class="row" key={index}>
                <Field
                  label={`Jurisdiction of ${manifest.file.name}`}
                  hint="Leave empty to have it matched for you."
                  value={manifest.jurisdiction}
                  onChange={(jurisdiction) =>
                    change({
                      ...given,
                      manifests: replaced(manifests, index, { ...manifest, jurisdiction }),
                    })
                  }
                />
                <Button
                  label={`Remove ${manifest.file.name}`}
                  onClick={() => change({ ...given, manifests: without(manifests, index) })}
                >
                  Remove
                </Button>
              </div>
            ))}
            <ManifestUpload
              onAccept={({ file, reading }) =>
                change({ ...given, manifests: [...manifests, { file, reading, jurisdiction: "" }] })
              }
            />
          </Group>
          <Field
            {...bind("seed")}
            label="Published seed (optional)"
            hint="The dice rolls. A ballot list needs it. Put a space between several seeds."
            code
          />
          <Field
            {...bind("fingerprint")}
            label="Published fingerprint (optional)"
            hint="For a Tallycheck record."
            code
          />
          <Field
            {...bind("ballots")}
            label="Number of ballots (optional)"
            hint="For a ballot list with no manifest."
            numeric
          />
          <Actions>
            <Button>Verify</Button>
          </Actions>
        </Form>
        <Working task={task} />
      </div>
      {task.result && (
        <Checklist answer={task.result}>
          <div class="row no-print">
            <Field
              label="Draw to show"
              hint="Its place in the draw order."
              numeric
              value={draw}
              onChange={setDraw}
            />
            <Button onClick={verify}>Show this draw's hash</Button>
          </div>
        </Checklist>
      )}
    </div>
  );
}

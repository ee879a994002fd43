import type { StoredManifest } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { useTask } from "../core/task";
import { Actions, Button } from "../widgets/button";
import { FileDrop } from "../widgets/file-drop";
import { Bullets, Notice, Warnings, Working } from "../widgets/notice";
import { Table } from "../widgets/table";

export const ballotsIn = (manifests: StoredManifest[]) =>
  manifests.flatMap(({ batches }) => batches).reduce((sum, { size }) => sum + size, 0);

export function ManyManifests({ onAccept }: { onAccept: (manifests: StoredManifest[]) => void }) {
  const task = useTask("review_manifests");
  const review = task.result;
  return (
    <>
      <FileDrop
        label="All the manifests"
        hint="A file for each jurisdiction, named for it or in a folder that is. A ZIP will do."
        folders
        onFiles={(files) => task.run({ files })}
      />
      <Working task={task} errors />
      {review?.problems.length ? (
        <Notice kind="error">
          <Bullets items={review.problems} />
          Mend these files, or take them out and add them singly.
        </Notice>
      ) : (
        review && (
          <section class="panel review" aria-label="Review of the manifests">
            <p class="total" role="status">
              {count(ballotsIn(review.manifests))} ballots in{" "}
              {plural(review.manifests.length, "manifest")}
            </p>
            <p>Compare these totals with each jurisdiction's count of its paper ballots.</p>
            <Warnings items={review.warnings} />
            <Table
              caption="Manifests read"
              head={["Jurisdiction", "#Batches", "#Ballots"]}
              rows={review.manifests.map((manifest) => [
                manifest.jurisdiction,
                count(manifest.batches.length),
                count(ballotsIn([manifest])),
              ])}
            />
            <p class="field-error" role="alert" tabIndex={-1} data-unfinished hidden>
              Accept or discard these files first.
            </p>
            <Actions>
              <Button
                kind="primary"
                onClick={() => {
                  onAccept(review.manifests);
                  task.clear();
                }}
              >
                Accept these manifests
              </Button>
              <Button onClick={task.clear}>Discard these files</Button>
            </Actions>
          </section>
        )
      )}
    </>
  );
}

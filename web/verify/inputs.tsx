import type { UploadedManifest } from "../core/calls.generated";
import { plural, replaced, without } from "../core/format";
import { Button } from "../widgets/button";
import { Field, Group } from "../widgets/form";
import { ManifestUpload } from "../widgets/manifest-upload";
import { Details } from "../widgets/page";
import { Table } from "../widgets/table";

const FEW_FILES = 6;

interface Props<T> {
  items: T[];
  onChange: (items: T[]) => void;
}

export function GivenFiles({ items, onChange }: Props<File>) {
  if (!items.length) return null;
  const title = `${plural(items.length, "file")} given`;
  const table = (
    <Table
      class="files"
      caption={title}
      head={["File", "#Action"]}
      rows={items.map(({ name }, index) => [
        name,
        <Button
          key={name}
          kind="link"
          label={`Remove ${name}`}
          onClick={() => onChange(without(items, index))}
        >
          Remove
        </Button>,
      ])}
    />
  );
  return items.length <= FEW_FILES ? table : <Details summary={title}>{table}</Details>;
}

export function NamedManifests({ items, onChange }: Props<UploadedManifest>) {
  return (
    <Group label="Ballot manifests" hint="For a manifest that was misread or not matched above.">
      {items.map((manifest, index) => (
        <div class="row" key={index}>
          <Field
            label={`Jurisdiction of ${manifest.file.name}`}
            hint="Leave empty to have it matched for you."
            value={manifest.jurisdiction}
            onChange={(jurisdiction) =>
              onChange(replaced(items, index, { ...manifest, jurisdiction }))
            }
          />
          <Button
            label={`Remove ${manifest.file.name}`}
            onClick={() => onChange(without(items, index))}
          >
            Remove
          </Button>
        </div>
      ))}
      <ManifestUpload
        onAccept={({ file, reading }) => onChange([...items, { file, reading, jurisdiction: "" }])}
      />
    </Group>
  );
}

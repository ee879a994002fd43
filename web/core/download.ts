export function download(name: string, content: BlobPart, type: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function fileName(title: string, ending: string): string {
  const stem = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
  return `${stem.slice(0, 60).replace(/^-|-$/g, "") || "audit"}-${ending}`;
}

/** The page as it was built: without anyone's data, or anything an extension has added. */
export function savePage(): void {
  const page = document.documentElement.cloneNode(true) as HTMLElement;
  for (const name of page.getAttributeNames()) if (name !== "lang") page.removeAttribute(name);
  const added = "body > :not([data-own]), head > :is(style, script):not([data-own])";
  for (const element of page.querySelectorAll(added)) element.remove();
  const shell = page.querySelector<HTMLTemplateElement>("#shell");
  if (shell) page.querySelector("#app")?.replaceChildren(shell.content.cloneNode(true));
  page.querySelector("title")?.replaceChildren("Tallycheck");
  download("tallycheck.html", `<!DOCTYPE html>${page.outerHTML}`, "text/html");
}

export const pageVersion =
  document.querySelector<HTMLMetaElement>("meta[name=tallycheck-version]")?.content ?? "";

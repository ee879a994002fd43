import { useState } from "preact/hooks";
import { linkTo, MAX_LINK_LENGTH } from "../core/route";
import { Button } from "./button";

export function ShareLink({ view, state }: { view: string; state: object }) {
  const [message, setMessage] = useState("");
  async function copy(): Promise<void> {
    const link = linkTo(view, state);
    if (link.length > MAX_LINK_LENGTH) return setMessage("This view is too large for a link.");
    history.replaceState(null, "", link);
    try {
      await navigator.clipboard.writeText(location.href);
      setMessage(
        location.protocol === "file:"
          ? "Copied. The part from # on works in any copy of this page."
          : "Copied.",
      );
    } catch {
      setMessage("Copy the link from the address bar.");
    }
  }
  return (
    <>
      <Button onClick={copy}>Copy a link to this view</Button>
      <span role="status">{message}</span>
    </>
  );
}

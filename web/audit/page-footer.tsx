import { grouped } from "../core/format";
import type { Session } from "./session";

/** Names the audit in the margin of every printed page. */
export function PageFooter({ session }: { session: Session }) {
  const text = `${session.title} · ${grouped(session.summary.fingerprint.slice(0, 16))}`;
  // Every character is escaped, so that a title cannot end the string and add rules of its own.
  const escaped = [...text].map((letter) => `\\${letter.codePointAt(0)?.toString(16)}`).join("");
  return <style>{`@page { @bottom-left { content: "${escaped}"; font: 8pt sans-serif } }`}</style>;
}

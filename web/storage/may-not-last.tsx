import { useObserved } from "../core/observable";
import { persistence } from "./persistence";

/** One quiet sentence, since a page opened from disk is hardly ever promised its storage. */
export function MayNotLast() {
  if (useObserved(persistence).isPromised) return null;
  return <>This browser may erase saved audits, and a private window does when it closes.</>;
}

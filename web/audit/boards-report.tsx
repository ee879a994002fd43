import { Bullets } from "../widgets/notice";
import type { Session } from "./session";
import { useAnswer } from "./use-answer";

export function BoardsReport({ session }: { session: Session }) {
  const [lines] = useAnswer(session, "boards_account", {});
  if (!lines?.length) return null;
  return (
    <>
      <h3>Audit boards</h3>
      <Bullets items={lines} />
    </>
  );
}

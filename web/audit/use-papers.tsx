import { useEffect, useState } from "preact/hooks";
import type { Args } from "../core/calls";
import type { ListOptions } from "../core/calls.generated";
import { download, fileName } from "../core/download";
import { usePrinting } from "../core/printing";
import { asRefusal } from "../core/task";
import { Notice, ProgressBar } from "../widgets/notice";
import type { Session } from "./session";

type Kinds = Args<"printed">["papers"];
export type Papers = ReturnType<typeof usePapers>;

/** Lists and sheets, printed or downloaded. With `standing`, the browser's own Print has those. */
export function usePapers(session: Session, options: ListOptions, standing?: Kinds) {
  const keyNow = () => JSON.stringify([options, session.view.last_hash]);
  const key = keyNow();
  const [made, setMade] = useState({ key: "", html: "" });
  const [isBusy, setBusy] = useState(false);
  const [problem, setProblem] = useState("");
  const isPrinting = usePrinting();

  async function make(papers: Kinds): Promise<void> {
    const wanted = keyNow();
    setMade({ key: wanted, html: await session.ask("printed", { options, papers }) });
  }
  async function attempt(work: () => Promise<void>): Promise<void> {
    setBusy(true);
    setProblem("");
    await session
      .recordBoards(options)
      .then(work)
      .catch((error) => setProblem(asRefusal(error).message));
    setBusy(false);
  }
  useEffect(() => {
    // Recording the boards must not replace the papers that were asked for.
    if (isBusy || made.key === key) return;
    // The list on screen reports the same faults.
    if (standing) make(standing).catch(() => {});
  }, [standing && key, isBusy]);

  return {
    print: (...papers: Kinds) =>
      attempt(async () => {
        await make(papers);
        setTimeout(() => print());
      }),
    downloadPackets: () =>
      attempt(async () => {
        const encoded = await session.ask("packets", { options });
        const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
        const round = options.round || session.view.round?.number;
        const ending = round ? `round-${round}-packets.zip` : "packets.zip";
        download(fileName(session.title, ending), bytes, "application/zip");
      }),
    status: isBusy ? (
      <ProgressBar progress={{ task: "Making the lists", fraction: 0 }} />
    ) : (
      problem && <Notice kind="error">{problem}</Notice>
    ),
    // The core escapes every name in it.
    pages: isPrinting && made.key === key && (
      <div dangerouslySetInnerHTML={{ __html: made.html }} />
    ),
  };
}

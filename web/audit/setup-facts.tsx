import type { Summary } from "../core/calls.generated";
import { count, plural } from "../core/format";
import { Facts, Hash } from "../widgets/page";
import { names } from "./wording";

type Fact = [string, preact.ComponentChildren];

export function SetupFacts({ summary }: { summary: Summary }) {
  const contests = summary.contests.map(
    (contest): Fact => [
      contest.name,
      <>
        {contest.candidates.map(({ name, votes }) => `${name}: ${count(votes)}`).join("; ")}
        <br />
        Reported winner: {names(contest, contest.reported_winners)}
        {contest.votes_allowed > 1 && ` (vote for up to ${contest.votes_allowed})`}
      </>,
    ],
  );
  const manifests = summary.manifests.map(
    (manifest): Fact => [
      `Manifest${manifest.jurisdiction && `, ${manifest.jurisdiction}`}`,
      <>
        {manifest.file}: {count(manifest.ballots)} ballots in{" "}
        {plural(manifest.batches, "batch", "batches")}
        {manifest.sha256 && <Hash value={manifest.sha256} />}
      </>,
    ],
  );
  const prior = summary.prior ? `, ${summary.prior} prior` : "";
  return (
    <Facts
      rows={[
        ["Audit", summary.title],
        ...contests,
        ["Ballots", `${count(summary.ballots)}${summary.external ? ", sampled elsewhere" : ""}`],
        ...manifests,
        ["Risk limit", summary.risk],
        [
          "Method",
          `${summary.method_title}${prior}, ${summary.replacement ? "with" : "without"} replacement`,
        ],
        [
          "Way of working",
          summary.first_round
            ? `In rounds, ${count(summary.first_round)} draws in the first`
            : "One ballot at a time",
        ],
        summary.later_rounds !== null && ["Later rounds", summary.later_rounds],
        summary.first_round > 0 &&
          summary.seeds !== "optional" && [
            "Seeds",
            summary.seeds === "one" ? "One for the whole audit" : "A fresh one for every round",
          ],
        summary.blind && ["During entry", "Results and running totals are hidden"],
        ["Fingerprint", <Hash key="hash" value={summary.fingerprint} />],
      ]}
    />
  );
}

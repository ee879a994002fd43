import { useErrorBoundary } from "preact/hooks";
import { About } from "./about/about";
import { AuditPage } from "./audit/audit-page";
import { sessions } from "./audit/sessions";
import { pageVersion, savePage } from "./core/download";
import { quick } from "./core/engine";
import { useObserved } from "./core/observable";
import { type Route, useRoute } from "./core/route";
import type { StartFailure } from "./core/start-failure";
import { Home } from "./home/home";
import { PlanPage } from "./plan/plan-page";
import { Projector } from "./projector/projector";
import { SetupPage } from "./setup/setup-page";
import { ComparisonPage } from "./tables/comparison-page";
import { PaperPage } from "./tables/paper-page";
import { TablesPage } from "./tables/tables-page";
import { NumbersPage } from "./verify/numbers-page";
import { VerifyPage } from "./verify/verify-page";
import { Actions, Button } from "./widgets/button";
import { Notice, ProgressBar } from "./widgets/notice";

const SECTIONS: [string, string, string[]][] = [
  ["", "Audits", ["", "new", "audit"]],
  ["plan", "Plan", ["plan"]],
  ["verify", "Verify", ["verify", "numbers"]],
  ["tables", "Tables", ["tables", "comparison", "paper"]],
  ["about", "About", ["about"]],
];

export function App() {
  const route = useRoute();
  const [section = "", id = ""] = route.parts;
  if (section === "projector") return <Projector key={id} id={id} />;
  return (
    <>
      <header class="masthead no-print">
        <button type="button" class="skip" onClick={() => document.querySelector("h1")?.focus()}>
          Skip to the content
        </button>
        <div class="frame">
          <a class="brand" href="#/">
            Tallycheck
          </a>
          <nav aria-label="Main">
            {SECTIONS.map(([path, text, views]) => (
              <a
                key={path}
                href={`#/${path}`}
                aria-current={views.includes(section) ? "page" : undefined}
              >
                {text}
              </a>
            ))}
          </nav>
        </div>
      </header>
      <main class="frame">
        <StartUp />
        <StorageWarnings />
        <View key={`${section}?${route.query}`} route={route} />
      </main>
      <footer class="frame no-print">
        <Button onClick={savePage}>Save for offline use</Button>
        <span>Version {pageVersion}. Nothing you enter leaves this computer.</span>
      </footer>
    </>
  );
}

function View({ route }: { route: Route }) {
  const [error] = useErrorBoundary();
  if (error) {
    return (
      <Notice kind="error">
        This view failed ({String(error)}). Saved entries are safe: reload the page.
      </Notice>
    );
  }
  const [section, first = "", ...rest] = route.parts;
  switch (section) {
    case "new":
      return <SetupPage step={first} />;
    case "audit":
      return <AuditPage key={first} id={first} path={rest} />;
    case "plan":
      return first ? <SetupPage step={first} /> : <PlanPage />;
    case "verify":
      return <VerifyPage />;
    case "numbers":
      return <NumbersPage query={route.query} />;
    case "tables":
      return <TablesPage query={route.query} />;
    case "comparison":
      return <ComparisonPage query={route.query} />;
    case "paper":
      return <PaperPage name={first} />;
    case "about":
      return <About />;
    default:
      return <Home />;
  }
}

const START_ADVICE: Record<StartFailure["cause"], string> = {
  webassembly:
    "This page needs WebAssembly, which this browser blocks. Open the file in a current Chrome, " +
    "Edge or Firefox, or ask your IT staff to allow WebAssembly. Edge's enhanced security and " +
    "Safari's Lockdown Mode turn it off.",
  "old-browser": "This browser is too old. Update it, or open the file in another.",
  damaged: "This copy of the page is damaged or incomplete. Download it again.",
  unknown:
    "Close other tabs and reload the page. If that fails, open it in a current Chrome, Edge or " +
    "Firefox, and pass the message below to your IT staff.",
};

function StartUp() {
  const { status, startProgress, failure } = useObserved(quick);
  if (status === "ready") return null;
  if (status !== "failed" || !failure) {
    return (
      <div class="starting">
        <ProgressBar progress={{ task: "Starting the calculator", fraction: startProgress }} />
      </div>
    );
  }
  return (
    <Notice kind="error" title="The calculator cannot start">
      <p>{START_ADVICE[failure.cause]} Your saved audits are not affected.</p>
      <p class="hint">The browser said: {failure.detail}</p>
    </Notice>
  );
}

function StorageWarnings() {
  return (
    <div class="no-print">
      {useObserved(sessions).unsaved.map((session) => (
        <Notice key={session.id} kind="error" title={`Not saved: ${session.title}`}>
          This browser's storage is blocked or full, or another tab has changed the audit. The
          latest entries exist only in this tab, and closing it loses them. Download the record now,
          and again as you go.
          <Actions>
            <Button kind="primary" onClick={() => session.exportRecord()}>
              Download the record now
            </Button>
            <Button onClick={() => session.retrySaving()}>Try saving again</Button>
          </Actions>
        </Notice>
      ))}
    </div>
  );
}

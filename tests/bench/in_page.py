"""The built page in Chromium. Times run from the page's request to its parsed answer."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from statistics import median

import oracle
import tallycheck
from bench.measure import line, medians, seconds, timed
from bench.native import numpy_nine_rows
from driver import App, upload
from helpers import ROOT, contest, form
from large_inputs import arlo_report, long_audit, manifest_text

# Speaks Comlink's protocol to the page's own worker.
HOOKS = """
window.Worker = class extends Worker {
  constructor(...given) { super(...given); window.worker ??= this }
};
window.timeCall = (name, args) => new Promise((resolve, reject) => {
  const id = String(Math.random()), start = performance.now();
  worker.addEventListener("message", ({data}) => {
    if (data.id !== id) return;
    if (!("result" in JSON.parse(data.value))) reject(data.value);
    resolve((performance.now() - start) / 1000);
  });
  const argumentList = [name, JSON.stringify(args), [], []].map(value => ({type: "RAW", value}));
  worker.postMessage({id, type: "APPLY", path: ["call"], argumentList});
});
new MutationObserver(() => { window.readyAt ??= performance.now() / 1000 })
  .observe(document, {subtree: true, attributeFilter: ["data-ready"]});
"""
KEY_PRESS = """key => new Promise(resolve => {
  const state = document.querySelector(".save-state"), before = Number(state.dataset.savedEvents);
  const start = performance.now(), observer = new MutationObserver(() => {
    if (Number(state.dataset.savedEvents) !== before + 1) return;
    observer.disconnect();
    resolve((performance.now() - start) / 1000);
  });
  observer.observe(state, {attributes: true});
  document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
})"""


@contextmanager
def opened(browser):
    with browser.new_context(offline=True) as context:
        context.add_init_script(HOOKS)
        yield App(context.new_page()).open()


def call(app, name, **arguments):
    return lambda: app.page.evaluate("given => timeCall(...given)", [name, arguments])


def rule(prior, ballots=100_000):
    return {
        "method": "bayes-rla",
        "prior": prior,
        "ballots": ballots,
        "risk": 0.05,
        "sizes": "1-51200",
    }


def tables(browser):
    with opened(browser) as app:
        for prior in ("uniform", "beta:0.5,0.5", "reported:0.55"):
            small, large = (call(app, "table", form=rule(prior, n)) for n in (10**5, 10**8))
            at_small, at_large, baseline = medians(small, large, numpy_nine_rows)
            line(
                f"51,200 rows in the page, {prior}, against numpy's nine",
                at_small,
                baseline,
                "at least",
                1,
            )
            line("The same at N = 10^8, against 10^5", at_large, at_small, "at most", 2)


def exact_risk(browser):
    k_plus = tallycheck.table(**rule("uniform"))["k_plus"]
    with opened(browser) as app:
        baseline = timed(partial(oracle.every_ballot_risk, k_plus, 100_000, 50_000))
        times = medians(call(app, "largest_risk", form=rule("uniform")), baseline)
    line("Exact risk to n = 51,200 in the page, against numpy's pass", *times, "at most", 1)


def comparison(browser):
    typed = {"method": "comparison", "ballots": "100000", "lead": "5000", "risk": "5%"}

    def ours(app, one, two):
        rates = {"one_vote": f"{one:%}", "two_vote": f"{two:%}", "draws": "20000"}
        table = call(app, "comparison_table", form=typed, rows="50", columns="50")
        return table() + call(app, "comparison_risk", form=typed, **rates)()

    def direct(one, two):
        needed = oracle.comparison_table(100_000, 5000, 0.05, 50, 50)
        return oracle.comparison_risk(needed, one, two, 20_000)

    with opened(browser) as app:
        for one, two in ((0.001, 0.001), (0.01, 0.005), (0, 0.025)):
            line(
                f"Comparison table and risk in the page, rates {one:.1%} and {two:.1%}",
                *medians(partial(ours, app, one, two), timed(partial(direct, one, two))),
                "at least",
                1,
            )


def planning(browser):
    race = form(
        contests=[contest(A=5_050_000, B=4_950_000)], ballots=10**7, risk="5%", work="rounds"
    )
    with opened(browser) as app:
        times = medians(call(app, "plan", form=race), numpy_nine_rows)
    line(
        "Planning at N = 10^7 and a 1% margin in the page, against numpy's nine rows",
        *times,
        "at least",
        1,
    )


def key_press(browser):
    def press(app, key):
        app.page.wait_for_timeout(50)
        return app.page.evaluate(KEY_PRESS, key)

    with opened(browser) as late, opened(browser) as early:
        for app, entries in ((late, 19_970), (early, 70)):
            app.open_record(long_audit(entries).record)
            app.saved(entries + 1)
        pairs = [(press(late, key), press(early, key)) for key in "12" * 30]
    line(
        "Key press to stored entry and decision, at entry 20,000 against 100",
        *map(median, zip(*pairs, strict=True)),
        "at most",
        1.5,
    )


def start_up(browser):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    def ours():
        with opened(browser) as app:
            return app.page.evaluate("readyAt")

    def stock(port):
        with browser.new_context() as context:
            page = context.new_page()
            page.goto(f"http://127.0.0.1:{port}/")
            return page.evaluate(
                """async () => { const start = performance.now();
                (await (await import("/pyodide.mjs")).loadPyodide()).runPython("1");
                return (performance.now() - start) / 1000 }"""
            )

    handler = partial(Quiet, directory=ROOT / "node_modules" / "pyodide")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        times = medians(ours, partial(stock, server.server_port), runs=7)
        server.shutdown()
    line(
        "Opening the page until ready, against stock Pyodide from loopback", *times, "at most", 0.6
    )


def large_arlo_audit(browser):
    with opened(browser) as app:
        app.follow("Verify")
        report = upload("report.csv", arlo_report(10_000, 500))
        manifest = upload("County.csv", manifest_text(10_000, 500))
        app.page.evaluate(
            """() => { let last = performance.now(); window.stall = 0;
            setInterval(() => {
              stall = Math.max(stall, performance.now() - last);
              last = performance.now();
            }, 10) }"""
        )
        app.field("The audit's files").set_input_files([report, manifest])
        taken = seconds(lambda: app.page.wait_for_selector("[data-verdict=verified]"))
        stall = app.page.evaluate("stall")
    print(
        f"\nChecking a 5,000,000-ballot Arlo audit in the page: {taken:.1f} s; "
        f"longest pause of the screen: {stall:.0f} ms."
    )

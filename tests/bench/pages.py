"""The built page, and stock Pyodide beside it, with hooks for timing them."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from statistics import median

from driver import App
from helpers import ROOT

# Speaks Comlink's protocol to the page's own worker.
HOOKS = """
window.Worker = class extends Worker {
  constructor(...given) { super(...given); window.worker ??= this }
};
window.ask = (method, ...values) => new Promise(resolve => {
  const id = String(Math.random());
  worker.addEventListener("message", ({data}) => data.id === id && resolve(data.value));
  const argumentList = values.map(value => ({type: "RAW", value}));
  worker.postMessage({id, type: "APPLY", path: [method], argumentList});
});
window.timeCall = async (name, args) => {
  const start = performance.now(), streams = [...(window.given?.files ?? [])];
  const answer = await ask("call", name, JSON.stringify(args), [], streams);
  if (!("result" in JSON.parse(answer))) throw new Error(answer);
  return (performance.now() - start) / 1000;
};
window.ready = new Promise(resolve => new MutationObserver(() => resolve(performance.now() / 1000))
  .observe(document, {subtree: true, attributeFilter: ["data-ready"]}));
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


def give(page, paths):
    """Makes the files on disk known to the page's scripts, as `given.files`."""
    page.evaluate(
        """() => { window.given ??= document.body.appendChild(Object.assign(
        document.createElement("input"), {type: "file", multiple: true, id: "given"})) }"""
    )
    page.set_input_files("#given", paths)


def watch_pauses(app):
    """Returns what gives the screen's longest pause since now, in seconds."""
    app.page.evaluate(
        """() => { let last = performance.now(); window.pause = 0;
        clearInterval(window.watching);
        window.watching = setInterval(() => {
          pause = Math.max(pause, performance.now() - last);
          last = performance.now();
        }, 10) }"""
    )
    return lambda: app.page.evaluate("pause") / 1000


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def stock_pyodide():
    """Serves the npm package from this machine, and yields its address."""
    handler = partial(_Quiet, directory=ROOT / "node_modules" / "pyodide")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def start_time(browser):
    """Waits on a promise, as the baseline does, since Playwright's polling would slow the start."""
    with browser.new_context(offline=True) as context:
        context.add_init_script(HOOKS)
        app = App(context.new_page())
        app.page.goto(app.url)
        return app.page.evaluate("ready")


def key_presses(browser, *clerks):
    """For each clerk's audit, the median time from a key to its saved entry. They take turns."""

    def press(app, key):
        app.page.wait_for_timeout(50)
        return app.page.evaluate(KEY_PRESS, key)

    with opened(browser) as one, opened(browser) as other:
        for app, clerk in zip((one, other), clerks, strict=True):
            app.open_record(clerk.record)
            app.saved(len(clerk.audit.events))
        longest_pause = watch_pauses(one)
        pairs = [(press(one, key), press(other, key)) for key in "12" * 30]
        return [median(times) for times in zip(*pairs, strict=True)], longest_pause()

#!/usr/bin/env python3
"""Builds, serves, tests and measures Tallycheck. Each command installs what it needs."""

import argparse
import os
import subprocess
import sys
from functools import partial
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tools import browsers, page, setup
from tools.setup import ROOT, VENV_PYTHON, run


def build() -> None:
    setup.for_building()
    data = page.write().read_bytes()
    print(f"dist/index.html: {len(data):,} bytes, SHA-256 {sha256(data).hexdigest()}", flush=True)


def serve(port: int) -> None:
    handler = partial(SimpleHTTPRequestHandler, directory=str(ROOT / "dist"))
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError as error:
        sys.exit(f"Cannot serve on port {port}: {error.strerror}. Choose another with --port.")
    with server:
        print(f"Serving http://127.0.0.1:{server.server_port}/ (Ctrl+C stops it)", flush=True)
        server.serve_forever()


def lint() -> None:
    run(VENV_PYTHON, "-m", "ruff", "check", ".")
    run(VENV_PYTHON, "-m", "ruff", "format", "--check", ".")
    run(VENV_PYTHON, "-m", "mypy")
    run(VENV_PYTHON.with_name("lint-imports"), "--no-cache", PYTHONPATH=str(ROOT / "py"))
    run(VENV_PYTHON.with_name("actionlint"), *(ROOT / ".github" / "workflows").glob("*.yml"))
    run("npm", "run", "--silent", "types")
    run("npm", "run", "--silent", "lint")


def test(arguments: list[str]) -> None:
    if "--quick" not in arguments:
        build()
        browsers.install_missing()
    # A browser in each process takes about a gigabyte. A later -n overrides this one.
    processes = min(os.cpu_count() or 1, 4)
    run(VENV_PYTHON, "-m", "pytest", f"-n{processes}", "--dist=worksteal", *arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = ["build", "serve", "test", "lint", "bench", "soak", "mutation"]
    parser.add_argument("command", nargs="?", default="build", choices=commands)
    parser.add_argument("--port", type=int, default=8000, help="for serve")
    parser.add_argument("--quick", action="store_true", help="for test: no browser or slow test")
    arguments, rest = parser.parse_known_args()
    if rest and arguments.command not in ("test", "bench", "soak", "mutation"):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if arguments.quick and arguments.command != "test":
        parser.error("--quick is only for test")
    if arguments.command in ("test", "lint", "bench", "soak", "mutation"):
        setup.for_testing()
    if arguments.command == "lint":
        return lint()
    if arguments.command == "test":
        return test(["--quick", *rest] if arguments.quick else rest)
    if arguments.command == "mutation":
        return run(VENV_PYTHON, ROOT / "tests" / "mutation" / "run.py", *rest)
    build()
    if arguments.command == "serve":
        serve(arguments.port)
    elif arguments.command in ("bench", "soak"):
        browsers.install_missing()
        run(VENV_PYTHON, ROOT / "tests" / arguments.command / "run.py", *rest)
    return None


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    except KeyboardInterrupt:
        sys.exit(130)

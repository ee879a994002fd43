"""Runs inside Pyodide at build time: compiles and compresses what the page embeds.

Bytecode must come from the interpreter that will run it, and its pinned compressors give the same
bytes on every machine.
"""

import base64
import gzip
import importlib.util
import io
import marshal
import zipfile
from collections.abc import Iterable
from pathlib import Path

# Never imported by the core, Pyodide's start-up, openpyxl or xlrd. Every codec stays.
# asyncio does without ssl, and then starts sooner.
_UNUSED = """
    __hello__ __phello__ _markupbase _pydatetime _pyio _pyrepl antigravity argparse bdb cProfile cmd
    compileall configparser ctypes doctest email filecmp fileinput ftplib getopt getpass
    html http imaplib ipaddress mailbox modulefinder multiprocessing netrc optparse pdb pickletools
    plistlib poplib profile pstats pty pyclbr pydoc sched shelve smtplib socketserver sqlite3
    symtable tabnanny tarfile this timeit tomllib trace tracemalloc tty unittest urllib wave wsgiref
    xmlrpc zipapp zoneinfo asyncio/proactor_events asyncio/windows_events concurrent/interpreters
    concurrent/futures/process logging/config logging/handlers xml/dom xml/sax
    importlib/metadata importlib/resources ssl
"""


def _bytecode(name: str, source: bytes, optimize: int) -> bytes:
    code = compile(source, name, "exec", dont_inherit=True, optimize=optimize)
    unchecked_hash = (1).to_bytes(4, "little") + bytes(8)
    return importlib.util.MAGIC_NUMBER + unchecked_hash + marshal.dumps(code)


def _archive(files: Iterable[tuple[str, bytes]], optimize: int) -> bytes:
    """Stored, not deflated: the whole compresses better, and imports are quicker."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, data in sorted(files):
            if name.endswith(".py"):
                # Pyodide reads its own docstrings as it starts.
                level = 0 if "pyodide" in name else optimize
                archive.writestr(zipfile.ZipInfo(name + "c"), _bytecode(name, data, level))
            else:
                archive.writestr(zipfile.ZipInfo(name), data)
    return output.getvalue()


def _embedded(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, 9, mtime=0)).decode()


def pack(name: str) -> str:
    if name == "wasm":
        return _embedded(Path("/pyodide/pyodide.asm.wasm").read_bytes())
    if name == "worker":
        return _embedded(Path("/parts/worker.js").read_bytes())
    if name == "stdlib":
        unused = tuple(name + ending for name in _UNUSED.split() for ending in ("/", ".py"))
        with zipfile.ZipFile("/pyodide/python_stdlib.zip") as source:
            names = [n for n in source.namelist() if not n.startswith(unused)]
            return _embedded(_archive([(n, source.read(n)) for n in names], optimize=2))
    if name == "core":
        paths = Path("/core").rglob("*.py")
        files = [(str(path.relative_to("/core")), path.read_bytes()) for path in paths]
        # Zstandard makes it a quarter smaller. Browsers lack it, so only this part can use it.
        zstd = importlib.import_module("compression.zstd")
        return _embedded(zstd.compress(_archive(files, optimize=2), 17))
    wheels = [(path.name, _stored(path)) for path in Path("/wheels").glob("*.whl")]
    return _embedded(_archive(wheels, optimize=0))


def _stored(wheel: Path) -> bytes:
    """The same wheel uncompressed, since its files compress better together."""
    output = io.BytesIO()
    with zipfile.ZipFile(wheel) as source, zipfile.ZipFile(output, "w") as archive:
        for name in source.namelist():
            archive.writestr(zipfile.ZipInfo(name), source.read(name))
    return output.getvalue()

"""Ties the page's licence notices to what the embedded files hold, in both directions."""

import json
import re
import zipfile
from functools import cache

import pytest

from helpers import ROOT
from tools import notices, pack

MODULES = ROOT / "node_modules"
WASM, GLUE, LOADER = (f"pyodide/pyodide.{end}" for end in ("asm.wasm", "asm.mjs", "mjs.map"))

# Each notice, and a trace of its part in a file that goes into the page.
TRACES = {
    "bzip2": (WASM, "BZ2_bzCompress"),
    "cfuhash": (WASM, "_Py_hashtable_new"),
    "chartist": ("uplot/dist/uPlot.esm.js", "adapted from the Chartist.js"),
    "cpython": (WASM, "Copyright (c) 2001 Python Software Foundation"),
    "elementtree": (WASM, "PyInit__elementtree"),
    "emscripten": (WASM, "/emsdk/emscripten/"),
    "error-stack-parser": (LOADER, "vendor/stackframe/error-stack-parser"),
    "expat": (WASM, "expat_2."),
    "getopt": (WASM, "Unknown option: -%c"),
    "hacl": (WASM, "Hacl_"),
    "hiwire": (WASM, "hiwire_new"),
    "libffi": (WASM, "ffi_call"),
    "liblzma": (WASM, "lzma_code"),
    "llvm": (WASM, "compiler-rt/lib/builtins"),
    "locale": (WASM, "PyInit__locale"),
    "logging": ("logging/__init__.py", "Vinay Sajip"),
    "mersenne-twister": (WASM, "Mersenne"),
    "mimalloc": (WASM, "mimalloc: warning"),
    "minilz4": (GLUE, "MiniLZ4"),
    "mpdecimal": (WASM, "mpd_"),
    "musl": (WASM, "__ctype_get_mb_cur_max"),
    "musl-des": (WASM, "crypt_r"),
    "musl-math": (WASM, "catan"),
    "musl-regex": (WASM, "regcomp"),
    "node-path": (GLUE, "allowAboveRoot"),
    "platform": ("platform.py", "eGenix.com"),
    "pyodide": (WASM, "PyInit__pyodide_core"),
    "pysqlite": (WASM, "PyInit__sqlite3"),
    "pyzstd": (WASM, "PyInit__zstd"),
    "sockets": (WASM, "PyInit__socket"),
    "sqlite": (WASM, "SQLite format 3"),
    "sre": (WASM, "by Secret Labs AB"),
    "stackframe": (LOADER, "vendor/stackframe/stackframe"),
    "unicode": (WASM, "PyInit_unicodedata"),
    "unicode-type": (WASM, "PyUnicode_New"),
    "uuencode": ("encodings/uu_codec.py", "Lance Ellinghouse"),
    "uvloop": ("asyncio/sslproto.py", "MagicStack"),
    "zlib": (WASM, "Copyright 1995-2024 Jean-loup Gailly and Mark Adler"),
    "zstandard": (WASM, "ZSTD_"),
}
# In CPython's core by its Doc/license.rst, but nameless once compiled.
UNTRACEABLE = {"dtoa", "gus", "siphash"}

BUILT_IN_MODULES = """
    _abc _ast _asyncio _bisect _blake2 _bz2 _codecs _codecs_cn _codecs_hk _codecs_iso2022
    _codecs_jp _codecs_kr _codecs_tw _collections _contextvars _csv _ctypes _datetime _decimal
    _elementtree _functools _heapq _hmac _imp _io _json _locale _lsprof _lzma _md5 _multibytecodec
    _opcode _operator _pickle _posixsubprocess _pyodide_core _queue _random _remote_debugging
    _sha1 _sha2 _sha3 _signal _socket _sqlite3 _sre _stat _statistics _string _struct _suggestions
    _symtable _sysconfig _testbuffer _testcapi _testcapi_datetime _testclinic _testclinic_limited
    _testinternalcapi _testlimitedcapi _thread _tokenize _tracemalloc _types _typing _weakref
    _xxtestfuzz _zoneinfo _zstd array atexit binascii cmath errno faulthandler fcntl gc itertools
    math mmap posix pyexpat select termios time unicodedata xxsubtype zlib
"""


@cache
def shipped_standard_library():
    unused = tuple(name + end for name in pack._UNUSED.split() for end in ("/", ".py"))
    with zipfile.ZipFile(MODULES / "pyodide" / "python_stdlib.zip") as archive:
        names = [name for name in archive.namelist() if not name.startswith(unused)]
        return {name: archive.read(name).decode("latin-1") for name in names}


@cache
def source(name):
    return shipped_standard_library().get(name) or (MODULES / name).read_bytes().decode("latin-1")


def test_every_notice_is_accounted_for():
    assert {path.stem for path in notices.EMBEDDED.iterdir()} == set(TRACES) | UNTRACEABLE


@pytest.mark.parametrize("part", TRACES)
def test_each_part_with_a_notice_is_still_embedded(part):
    name, trace = TRACES[part]
    assert source(name).count(trace)


def test_the_runtime_is_the_one_whose_sources_were_read():
    info = json.loads(source("pyodide/pyodide-lock.json"))["info"]
    assert (info["python"], info["platform"]) == ("3.14.2", "emscripten_5_0_3")


def test_no_compiled_module_has_come_or_gone():
    assert set(re.findall(r"(?a)PyInit_(\w+)", source(WASM))) == set(BUILT_IN_MODULES.split())


def test_no_other_library_is_in_the_loader():
    paths = json.loads(source(LOADER))["sources"]
    borrowed = {path.split("/")[-1] for path in paths if re.search("vendor|node_modules", path)}
    assert borrowed == {"stackframe.ts", "error-stack-parser.ts"}


def test_every_copyright_holder_named_in_the_binary_is_in_the_notices():
    holders = re.findall(r"Copyright (?:\(c\) )?[\d-]+ (?:by )?([\w -]+)", source(WASM))
    assert len(holders) >= 7
    text = notices.text()
    assert [holder for holder in holders if holder.strip() not in text] == []


def test_the_standard_library_has_no_other_terms_of_its_own():
    terms = re.compile("Permission (to use|is hereby|is granted)|Redistribution and|SPDX-License")
    found = {name for name, text in shipped_standard_library().items() if terms.search(text)}
    assert {name.split("/")[0] for name in found} == {"asyncio", "logging", "platform.py", "xml"}


def test_every_text_that_a_notice_points_to_is_there():
    sections = {
        s.split("\n")[0]: " ".join(s.split()) for s in notices.text().split("=" * 60 + "\n")
    }
    assert "Permission is hereby granted, free of charge" in sections["Tallycheck"]
    assert "Apache License Version 2.0" in sections["comlink"]
    assert "Exhibit B" in sections["Mozilla Public License, version 2.0"]
    text = notices.text()
    python = text[text.index("dist-info/LICENCE.python") :]
    for licence in ("PYTHON SOFTWARE FOUNDATION", "BEOPEN.COM", "CNRI", "CWI"):
        assert f"{licence} LICENSE" in python


def test_every_notice_and_bundled_library_is_in_the_text():
    text = notices.text()
    for path in notices.EMBEDDED.iterdir():
        assert path.read_text("utf-8").strip() in text
    for name in set(json.loads((ROOT / "package.json").read_bytes())["dependencies"]) - {"pyodide"}:
        assert f"=\n{name}\n" in text

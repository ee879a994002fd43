"""Kills a browser, and gives one the storage that a release left."""

import json
import os
import signal
import struct
import subprocess
from pathlib import Path

from helpers import SAMPLES


def kill_browser(profile):
    listing = subprocess.run(
        ["ps", "-eww", "-o", "pid=,args="], capture_output=True, text=True, check=True
    )
    ours = [
        int(line.split()[0])
        for line in listing.stdout.splitlines()
        if f"--user-data-dir={profile}" in line
    ]
    assert ours
    for process in ours:
        try:
            os.kill(process, signal.SIGKILL)
        except ProcessLookupError:
            continue


def tear_log(profile):
    """As a kill leaves it that falls between a record's header and its data."""
    logs = sorted(Path(profile).glob("Default/IndexedDB/*.leveldb/*.log"))
    if logs:
        with logs[-1].open("ab") as log:
            log.write(struct.pack("<IHB", 0x12345678, 512, 1))  # checksum, length, "whole record"
    return bool(logs)


def restore_storage(app, version):
    frozen = json.loads((SAMPLES / f"storage-v{version}.json").read_text())
    app.page.evaluate(
        """async frozen => {
          await new Promise(done => { indexedDB.deleteDatabase(frozen.name).onsuccess = done });
          const opening = indexedDB.open(frozen.name, frozen.version);
          opening.onupgradeneeded = () => {
            for (const {name, keyPath, rows} of frozen.stores) {
              const store = opening.result.createObjectStore(name, {keyPath});
              for (const [key, value] of rows) keyPath ? store.add(value) : store.add(value, key);
            }
          };
          await new Promise(done => { opening.onsuccess = done });
        }""",
        frozen,
    )
    return frozen

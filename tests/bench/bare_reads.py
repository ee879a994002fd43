"""The least that reading these files could cost. Runs natively, and in stock Pyodide."""

import csv
from pathlib import Path


def read_bare(paths):
    for path in map(Path, paths):
        if path.suffix == ".xlsx":
            import openpyxl

            for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True):
                for _ in sheet.iter_rows(values_only=True):
                    pass
        elif path.suffix == ".csv":
            with path.open(encoding="utf-8", errors="replace", newline="") as file:
                for _ in csv.reader(file):
                    pass

"""Plants in and out of CSV files, workbooks, DataFrames and benchmark files."""

from planner.formats.files.benchmarks import FORMATS
from planner.formats.files.sources import Source, Upload
from planner.formats.reading import Reading, is_read_with, read_plant
from planner.formats.values.cells import read_cell, read_duration, read_instant
from planner.formats.values.spelling import cell_text, plant_tables
from planner.formats.writing import write_template, write_workbook

__all__ = [
    "FORMATS",
    "Reading",
    "Source",
    "Upload",
    "cell_text",
    "is_read_with",
    "plant_tables",
    "read_cell",
    "read_duration",
    "read_instant",
    "read_plant",
    "write_template",
    "write_workbook",
]

"""Prints a workbook as openpyxl reads it: each sheet's rows by heading, and how many charts and formulas it has."""
import json
import sys

import openpyxl

workbook = openpyxl.load_workbook(sys.argv[1])
sheets = {}
for sheet in workbook:
    headings, *rows = list(sheet.values) or [()]
    sheets[sheet.title] = [dict(zip(headings, row)) for row in rows]
formulas = sum(cell.data_type == "f" for sheet in workbook for row in sheet.rows for cell in row)
result = {"sheets": sheets, "charts": len(workbook["Charts"]._charts), "formulas": formulas}
print(json.dumps(result, default=lambda time: time.isoformat(timespec="milliseconds") + "Z"))

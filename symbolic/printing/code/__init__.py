"""A quantity as a stand-alone LaTeX page, Python function, C function or block of spreadsheet cells."""

from symbolic.printing.code.c import c_source
from symbolic.printing.code.excel import excel_cells
from symbolic.printing.code.page import latex_page
from symbolic.printing.code.python import python_source

TARGETS = {"latex": latex_page, "python": python_source, "c": c_source, "excel": excel_cells}

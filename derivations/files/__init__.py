"""Users' files, as people and their programs save them."""

from derivations.files.cases import BadCase, Case, read_cases

__all__ = ["BadCase", "Case", "read_cases"]

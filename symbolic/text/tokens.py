"""A token that knows its place in the text."""

import lark


class Token(lark.Token):
    start_pos: int
    end_pos: int


def token(kind: str, value: str, start: int, end: int) -> Token:
    return Token(kind, value, start_pos=start, end_pos=end)

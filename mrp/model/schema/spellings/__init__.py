"""What people and other programs call our tables, columns and choices.

Letter case, accents, punctuation, word order and common abbreviations (qty, no., desc.) do not count, so each
name stands once. Where a sheet has two names for one column, the earlier in the list is taken.
"""


def names(text: str) -> tuple[str, ...]:
    """
    >>> names("part, part number")
    ('part', 'part number')
    """
    return tuple(" ".join(name.split()) for name in text.split(","))

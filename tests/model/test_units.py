"""Units of measure."""

import pytest

from mrp.model.units import conversion_factor, is_countable


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("lb", "oz", 16),
        ("KG.", "gramos", 1000),
        ("yd", "in", 36),
        ("m²", "cm2", 10_000),
        ("m3", "ml", 1e6),
        ("gal", "fl oz", 128),
        ("pair", "ea", 2),
        ("hank", "Hank", 1),
    ],
)
def test_conversion(source, target, factor):
    assert conversion_factor(source, target) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("source", "target"), [("l", "kg"), ("m", "m2"), ("box", "ea"), ("box", "bag"), ("hank", "m")]
)
def test_units_that_do_not_convert(source, target):
    assert conversion_factor(source, target) is None


def test_a_unit_is_counted_measured_or_unknown():
    assert [is_countable(unit) for unit in ("Pcs", "Unit(s)", "roll", "kg", "hank")] == [
        True,
        True,
        True,
        False,
        None,
    ]

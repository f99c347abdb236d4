"""Families: a forecast is passed down the share lines, one path at a time."""

from tests.reference.tables import rows_of


def with_shares_apart(keywords):
    """The share lines leave the BOM for a table `shares`."""
    lines = rows_of(keywords, "bom")
    shares = [line for line in lines if line.get("kind") == "share"]
    return keywords | {"bom": [line for line in lines if line not in shares], "shares": shares}


def forecasts_of_families(keywords, node):
    """A row for each path from a forecast to the node, with the lines that must hold for it to count."""
    rows = []
    for row in rows_of(keywords, "mps"):
        if row.get("site") == node.site:
            for path in paths(keywords, row["item"], node):
                quantity = row["quantity"]
                for line in path:
                    quantity *= line["qty_per"]
                rows.append(row | {"quantity": quantity, "share_lines": path})
    return rows


def paths(keywords, family, node):
    lines = [line for line in rows_of(keywords, "shares") if line["parent"] == family]
    local = [line for line in lines if "site" in line and line["site"] == node.site]
    overridden = {line["component"] for line in local}
    for line in local + [
        line for line in lines if "site" not in line and line["component"] not in overridden
    ]:
        if line["component"] == node.item:
            yield [line]
        yield from ([line, *rest] for rest in paths(keywords, line["component"], node))


def holds_on(line, day):
    return line.get("valid_from", day) <= day <= line.get("valid_to", day)

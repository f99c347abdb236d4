"""Which supply serves which demand, and when it can really be there."""

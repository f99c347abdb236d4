"""Material requirements planning."""

"""What the names of sheets and columns mean."""

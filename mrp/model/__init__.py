"""What every other part shares: the schema, the inputs, the plant, results and reports."""

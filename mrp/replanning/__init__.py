"""From one plan to the next: new inputs, time passing, and what changed."""

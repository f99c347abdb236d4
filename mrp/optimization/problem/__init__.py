"""The choice to be made: which lots are possible, and how plans rank."""

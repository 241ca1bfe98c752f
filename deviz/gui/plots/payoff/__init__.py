"""Which F and CR would pay: at the cursor, and over time."""

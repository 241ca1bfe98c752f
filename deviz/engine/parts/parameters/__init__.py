"""Where F and CR come from, and how they are learnt."""

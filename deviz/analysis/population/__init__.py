"""Where the population has been, and where its next trials could land."""

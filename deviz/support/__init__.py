"""What every other package may use: errors, files, folders, names, and running users' code."""

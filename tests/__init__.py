"""A regular package, since some dependencies install one called tests too."""

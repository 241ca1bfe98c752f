"""Planning an experiment's runs, doing them and storing them."""

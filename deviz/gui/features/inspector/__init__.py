"""The inspector: why a trial, a memory write or a generation came out as it did."""

"""The dock that shows which F and CR would pay."""

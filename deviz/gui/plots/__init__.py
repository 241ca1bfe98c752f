"""The plots, and the cards that frame them."""

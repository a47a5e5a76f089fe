"""Numbers and the decision in words, for every product that shows them."""

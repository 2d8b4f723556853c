"""A projection's own keys, and how a document is read into them."""

"""The keys of operating models, strategies and statistics."""

"""Models fitted to data, whether real or simulated. Nothing here sees the true stock."""

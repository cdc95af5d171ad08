"""What the figures and explorers share."""

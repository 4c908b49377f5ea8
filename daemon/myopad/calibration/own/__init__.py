"""A player's own movements, which are named, judged and refreshed as a set."""

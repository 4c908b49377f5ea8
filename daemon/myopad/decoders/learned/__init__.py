"""The learned decoder: one network tells a player's movements apart, whichever they are."""

"""The pads, joysticks and switch boxes that a player or a helper already has."""

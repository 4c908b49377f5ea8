"""Learning whichever movements the player has, in the wizard and on the Calibration page."""

"""Reading and saving what myopad keeps, so that nothing stored is lost. `store` is the way in."""

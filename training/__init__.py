"""Trains the learned decoder's network. Nothing here is needed to run myopad."""

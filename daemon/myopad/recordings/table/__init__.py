"""Recordings that are text: lines -> cells -> columns -> timing -> blocks."""

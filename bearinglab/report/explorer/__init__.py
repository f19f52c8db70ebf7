"""Sliders on all that a study fitted, and a front on which a design can be picked."""

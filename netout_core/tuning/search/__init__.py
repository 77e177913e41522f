"""The search for targets where demand can be drawn as often as needed."""

"""What to plan for: the goal, the settings that go with it, and the periods to try targets on."""

"""Tables in their printed shape: how they are stored, and how they are given back with their verdicts."""

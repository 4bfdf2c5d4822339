"""Works out what a series is and what can check it, and writes that down as a description."""

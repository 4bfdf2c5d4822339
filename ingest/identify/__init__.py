"""Works out what an undescribed table is, and writes that down as a description."""

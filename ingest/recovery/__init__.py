"""Recovers damaged listings, by aligning their text with what they should say."""

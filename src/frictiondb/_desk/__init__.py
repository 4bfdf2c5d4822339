"""The desk: a local page on which one auditor checks a file, puts it right and reviews it."""

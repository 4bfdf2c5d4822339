"""The printed table: what a person would type from the page, whatever the format of its file."""

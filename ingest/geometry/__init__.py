"""Page geometry: from where marks stand to rows, columns and lines of tokens."""

"""What a head, a caption or a note says, as typed facts. The words themselves are data, in `words/`."""

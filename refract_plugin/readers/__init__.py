"""From files to profiles. A format is told by its content."""

"""From folders, archives and text encodings to plain streams of bytes."""

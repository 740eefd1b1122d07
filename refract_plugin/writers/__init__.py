"""From tables and maps to files. Staging and styles need no scientific package."""

"""The desk's docked panel. It shows what a `Desk` holds, and works nothing out."""

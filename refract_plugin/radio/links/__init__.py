"""What maps, terrain and weather mean for link lines."""

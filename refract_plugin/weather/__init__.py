"""From profiles and stations to maps and site statistics, and a synthetic sample of them."""

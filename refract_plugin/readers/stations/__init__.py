"""Records of weather stations and rain gauges."""

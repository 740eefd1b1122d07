"""The planner's desk in QGIS: a network's layers, the map tool and the panel."""

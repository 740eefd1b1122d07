"""What only matters where QGIS has a window: menus, dialogs and the layers of the project."""

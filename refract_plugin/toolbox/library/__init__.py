"""Running a declared job without QGIS: the functions of the library, which the command uses too."""

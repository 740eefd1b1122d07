import in_qgis
import pytest


@pytest.fixture(autouse=True)
def project():
    from qgis.core import QgsProject

    in_qgis.start()
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def context(project):
    from qgis.core import QgsProcessingContext

    made = QgsProcessingContext()
    made.setProject(project)
    return made

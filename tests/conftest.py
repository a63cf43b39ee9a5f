from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

CORPUS = Path(__file__).parents[2] / "shared" / "corpus"


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip("the corpus of other people's files is not at ../shared/corpus")
    return CORPUS


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def cruzada_project():
    from bimnsr.project import open_project
    from bimnsr.project.flags import Flags
    from bimnsr.project.samples import sample_project

    return open_project(sample_project("la-cruzada"), Flags())


@pytest.fixture(scope="session")
def cruzada(cruzada_project):
    """The design that `bimnsr demo` makes."""
    from bimnsr.pipeline.designing import designed

    return designed(cruzada_project)

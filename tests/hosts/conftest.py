import pytest

from tests.support import need
from tests.support.desktop import Desktop


@pytest.fixture
def desktop(office, tmp_path):
    need("Xvfb", "xdotool")
    screen = Desktop(tmp_path)
    yield screen
    screen.stop()

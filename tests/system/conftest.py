import pytest

from harness import Lab, leftovers, wait_until


@pytest.fixture
def lab(tmp_path, monkeypatch, request):
    """Ends what the test started, and fails it if any process had a sanitizer report or left something behind."""
    for tool in ("ASAN", "UBSAN", "TSAN"):
        monkeypatch.setenv(f"{tool}_OPTIONS", f"log_path={tmp_path}/sanitizer:exitcode=99")
    monkeypatch.delenv("CYCLONEDDS_URI", raising=False)
    lab = Lab(tmp_path)
    lab.middleware = getattr(request.module, "MIDDLEWARE", None)  # a module that is missing then fails each test
    yield lab
    lab.close()
    wait_until(lambda: not leftovers(), "nothing is left")
    assert [report.read_text() for report in tmp_path.glob("sanitizer.*")] == []

import pytest

from killing.surveys import running, sources


@pytest.fixture
def with_faults(monkeypatch):
    """Let a survey's list of metrics hold ready-made sources."""

    def listed(items):
        return [item if isinstance(item, sources.Source) else sources.sources(item)[0] for item in items]

    monkeypatch.setattr(running, "sources", listed)

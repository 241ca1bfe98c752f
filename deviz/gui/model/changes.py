"""Views poll the model once a frame, and redraw only what has changed."""


class ChangeDetector:
    """Tells a view whether something that it draws from is new since it last asked."""

    def __init__(self) -> None:
        self._seen: dict[str, object] = {}

    def __call__(self, topic: str, *value: object) -> bool:
        changed = self.would(topic, *value)
        self._seen[topic] = value
        return changed

    def would(self, topic: str, *value: object) -> bool:
        """The same answer, without taking note of the value."""
        return self._seen.get(topic) != value

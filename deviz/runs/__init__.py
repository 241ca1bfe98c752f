"""One run without a recording: its checked set-up, and what it found."""

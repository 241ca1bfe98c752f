"""Writing a lesson's steps, handing in answers to them, and marking those."""

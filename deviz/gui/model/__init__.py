"""What the window shows. Each model changes only through its own methods. No widgets here."""

"""Starting the application, and the main window. Only this package knows every feature."""

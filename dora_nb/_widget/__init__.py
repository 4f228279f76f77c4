"""The explorer: an anywidget, the threads behind it, and the messages to and from its page."""

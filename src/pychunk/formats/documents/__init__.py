"""Files of prose, and documents that a kept library turns into text."""

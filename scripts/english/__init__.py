"""Rebuilds the bundled English model: python -m scripts.english."""

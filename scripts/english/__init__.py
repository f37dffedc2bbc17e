"""Rebuilds the bundled English models: python -m scripts.english."""

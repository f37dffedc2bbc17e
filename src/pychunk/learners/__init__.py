"""A package for each learner, and what they share.

model.py has what users call. predictor.py has the interface for the layers above. The table of learners is in
registry.py. No learner imports another.

Layer 4.
"""

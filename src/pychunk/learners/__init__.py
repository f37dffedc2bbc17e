"""A package for each learner, and what they share.

model.py and text_model.py have what users call. predictor.py has the interface for the layers above. The
table of learners is in registry.py. No learner imports another.

Layer 5.
"""

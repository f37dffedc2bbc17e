"""A package for each learner, and the pipeline, which is a model made of models.

model.py has what users call. predictor.py has the interface for the layers above. The table of learners is in
loading.py. No learner imports another.

Layer 4.
"""

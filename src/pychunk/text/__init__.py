"""Raw text as tokens and sentences, each with its character offsets.

Whatever needs a trained model belongs with the learners.

Layer 3.
"""

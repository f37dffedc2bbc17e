"""Model files: text, arrays, zips and format versions.

It turns a model's plain data into bytes and back, and knows nothing of any learner.

Layer 3.
"""

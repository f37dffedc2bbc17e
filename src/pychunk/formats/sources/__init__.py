"""Where input comes from: paths, compression, encodings, workbooks, and the options for reading it."""

"""The formats of annotated corpora, and what their readers share."""

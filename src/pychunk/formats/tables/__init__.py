"""Tables of texts or of annotations, whose cells the csv module decides."""

"""Records that annotation tools and data sets export."""

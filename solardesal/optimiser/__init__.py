"""`optimize`, `simulate` and `rate`: the search for a plant's design, and the models that it keeps."""

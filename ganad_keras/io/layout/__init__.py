"""Tell the header and the data from what surrounds them."""

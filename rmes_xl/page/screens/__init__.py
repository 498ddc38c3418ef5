"""Each screen of the page, as a tree of elements that the script only draws."""

"""Everything that opens an input or knows a file layout."""

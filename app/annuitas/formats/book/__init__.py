"""A book of policies as a file of any size. Only `headings` and `layout` load without pyarrow."""

"""Models with floats. Only such a model loads this package. Start with `solver`.

`rescaling` restates one whose integers determine its floats as an integer model. For any other,
`statement` gives columns and rows, and `search` couples the integer search to their `propagation`
and `lp`. docs/internals/floats.md has the methods.
"""
